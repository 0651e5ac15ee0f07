import { CsvError, parse } from "csv-parse/sync";
import { LoadError } from "../../platform/config/problem.js";
import { isObject, tryParseJson } from "../../platform/json.js";
import { sha256 } from "../../platform/sha256.js";
import { PhraseIndex } from "./detect/phrase-index.js";
import { fold } from "./fold.js";
import { HashTable } from "./lexicon/hash-table.js";
import { ROLE } from "./lexicon/traits.js";
import { splitWords } from "./lexicon/words.js";
import { holdsName, type Meaning, meaningOf } from "./structure/field-names.js";
import { FieldTree } from "./structure/field-tree.js";

/** The people who are always redacted. It keeps hashes only. */
export interface Directory {
  readonly source: string;
  readonly index: PhraseIndex;
}

type Entry = readonly (readonly [meaning: Meaning | undefined, value: string])[];

const ROWS_ABOVE_HEADER = 10;

/** Reads CSV or JSON, or gives `previous` when the text is the same. Its errors never quote the file. */
export function compileDirectory(file: string, text: string, previous?: Directory): Directory {
  const source = `${file} ${sha256(text)}`;
  if (previous?.source === source) return previous;
  const index = new PhraseIndex(new HashTable(10));
  let entries = 0;
  let people = 0;
  for (const entry of /\.json$/i.test(file) ? jsonEntries(file, text) : csvEntries(file, text)) {
    entries++;
    if (addEntry(index, entry)) people++;
  }
  if (entries > 0 && people === 0) throw noNames(file);
  return { source, index };
}

function fault(file: string, line: number, message: string, remedy: string): LoadError {
  return new LoadError([{ file, line, rule: "directory", message, remedy }]);
}

function noNames(file: string): LoadError {
  return fault(
    file,
    1,
    "No column or key holds people's names.",
    'Call one "name", or two "first_name" and "last_name".',
  );
}

function* csvEntries(file: string, text: string): Generator<Entry> {
  const head = text.slice(0, 4000);
  const delimiter = [",", ";", "\t", "|"].reduce((best, next) =>
    head.split(next).length > head.split(best).length ? next : best,
  );
  let rows: string[][];
  try {
    rows = parse(text, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      skip_records_with_empty_values: true,
    });
  } catch (error) {
    const line = error instanceof CsvError && typeof error.lines === "number" ? error.lines : 1;
    throw fault(
      file,
      line,
      "A quotation mark opened on or before this line is never closed.",
      "Close it, or save the file again as CSV.",
    );
  }
  if (rows.length === 0) return;
  // A title may stand above the header, so the header is the early row that names the most fields.
  const candidates = rows.slice(0, ROWS_ABOVE_HEADER).map((row) => row.map((cell) => meaningOf(cell.trim())));
  const score = (row: (Meaning | undefined)[]) =>
    row.some(holdsName)
      ? row.filter(Boolean).length + Number(row.some((meaning) => holdsName(meaning) && meaning?.kind !== "role"))
      : 0;
  const header = candidates.reduce((best, next) => (score(next) > score(best) ? next : best));
  if (score(header) === 0) throw noNames(file);
  for (const row of rows.slice(candidates.indexOf(header) + 1))
    yield row.map((cell, column) => [header[column], cell] as const);
}

function* jsonEntries(file: string, text: string): Generator<Entry> {
  const data = tryParseJson(text);
  const lists = isObject(data) ? Object.values(data).filter(Array.isArray) : [data].filter(Array.isArray);
  if (lists.length === 0) {
    throw fault(
      file,
      1,
      "This is not a JSON list of people.",
      'Write [{"name": "…"}, …], and check it with a JSON validator.',
    );
  }
  const root = new FieldTree();
  for (const item of lists.flat())
    yield* isObject(item) ? recordsOf(item, root, 0) : [[[{ kind: "name" }, String(item ?? "")] as const]];
}

/** An object is one entry, and each object inside it (a guardian, say) is another. */
function* recordsOf(record: Record<string, unknown>, place: FieldTree, depth: number): Generator<Entry> {
  const entry: [Meaning | undefined, string][] = [];
  for (const [key, value] of Object.entries(record)) {
    const inner = place.child(key);
    for (const item of [value].flat()) {
      if (typeof item === "string" || typeof item === "number") entry.push([inner.meaning, String(item)]);
      else if (isObject(item) && depth < 8) yield* recordsOf(item, inner, depth + 1);
    }
  }
  yield entry;
}

/** Gives whether the entry named anybody. */
function addEntry(index: PhraseIndex, entry: Entry): boolean {
  const partOf = (kind: string) => entry.find(([meaning]) => meaning?.kind === kind)?.[1] ?? "";
  let named = addName(index, `${partOf("given")} ${partOf("family")}`);
  for (const [meaning, value] of entry) {
    if (meaning?.kind === "typed") addValue(index, meaning.type, fold(value).trim());
    else if (holdsName(meaning)) named = addName(index, value) || named;
  }
  return named;
}

function addName(index: PhraseIndex, name: string): boolean {
  const text = fold(name);
  const words = splitWords(text).filter(({ shape }) => shape !== "digits" && shape !== "code");
  const [first, ...rest] = words;
  const last = rest.at(-1);
  if (!first || words.every(({ traits }) => traits & ROLE)) return false;
  index.addWords("PERSON", text, words);
  if (!last) return true;
  index.addWords("PERSON", text, text.includes(",") ? [...rest, first] : [last, ...words.slice(0, -1)]);
  if (rest.length > 1) index.addWords("PERSON", text, [first, last]);
  return true;
}

/** Among thousands of people, a date or a short number would match too much else. */
function addValue(index: PhraseIndex, type: string, value: string): void {
  const telling = type === "ADDRESS" ? (value.split(",", 1)[0] ?? "") : value;
  if (type !== "DOB" && /\d/.test(telling) && telling.length >= (/[A-Za-z]/.test(telling) ? 5 : 7))
    index.add(type, telling);
}
