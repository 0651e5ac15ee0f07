import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { parse } from "yaml";
import * as trait from "../src/gateway/redaction/lexicon/traits.js";
import { isCapitalised, Scan } from "../src/gateway/redaction/scan.js";
import { sha256 } from "../src/platform/sha256.js";

/** A text in pieces, so that a labelled one can be swapped for another. */
export type Example = readonly { readonly text: string; readonly label?: string }[];

export interface Source {
  readonly name: string;
  readonly examples: readonly Example[];
}

interface Labelled {
  text: string;
  spans?: { type: string; start: number; end: number }[];
}

const CORPUS = "training/corpus";
const CASES = "test/gateway/redaction/cases.yaml";
const ONE_IN = 10;

/** The project's own text, in which «PERSON:Aroha» marks a name. */
export function readCorpus(): Source[] {
  return readdirSync(CORPUS).map((name) => {
    const lines = readLines(join(CORPUS, name)).filter((line) => !line.startsWith("# "));
    return { name, examples: lines.map((line) => parseMarks(line.replaceAll("⏎", "\n"))) };
  });
}

/** The redactor's regression cases, so that retraining keeps what they pin. They measure nothing. */
export function readCases(): Example[] {
  return Object.values<string[]>(parse(readFileSync(CASES, "utf8"))).flatMap((cases) => cases.map(parseMarks));
}

function parseMarks(line: string): Example {
  return line.split(/(«[A-Z]+:[^»]*»)/).map((piece) => {
    const [, label, text = piece] = /^«([A-Z]+):([^»]*)»$/.exec(piece) ?? [];
    return { text, label };
  });
}

/** Every compressed JSON Lines file under a folder. A tenth of each labelled one is held back, chosen by its text alone. */
export function readFolder(folder: string): (Source & { heldBack: Labelled[] })[] {
  return filesUnder(folder, /\.jsonl\.gz$|train.*\.jsonl$/).map((file) => {
    const records: Labelled[] = readLines(file).map((line) => JSON.parse(line));
    const examples = records
      .filter((record) => !record.spans || !isHeldBack(record))
      .flatMap((record) => (record.spans ? [fromSpans(record)] : labelNote(record.text)));
    const heldBack = records.filter((record) => record.spans && isHeldBack(record));
    return { name: basename(file).replace(/\..*/, ""), examples, heldBack };
  });
}

/** By its letters alone, so that a sentence that two sets share is held back from both. */
function isHeldBack({ text }: Labelled): boolean {
  return Number.parseInt(sha256(text.toLowerCase().replace(/\W/g, "")).slice(0, 6), 16) % ONE_IN === 0;
}

/** The entries of the folder's lists that have this word in their file name. */
export function readEntries(folder: string, kind: string): string[] {
  return filesUnder(folder, new RegExp(`${kind}.*\\.txt$`)).flatMap(readLines);
}

function filesUnder(folder: string, pattern: RegExp): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return files
    .filter((file) => pattern.test(file))
    .sort()
    .map((file) => join(folder, file));
}

function readLines(file: string): string[] {
  const bytes = file.endsWith(".gz") ? gunzipSync(readFileSync(file)) : readFileSync(file);
  return new TextDecoder()
    .decode(bytes)
    .split(/\r?\n/)
    .filter((line) => line.trim() !== "");
}

function fromSpans({ text, spans = [] }: Labelled): Example {
  const pieces: Example[number][] = [];
  let copied = 0;
  for (const { type, start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    if (start < copied) continue;
    pieces.push({ text: text.slice(copied, start) }, { text: text.slice(start, end), label: type });
    copied = end;
  }
  return [...pieces, { text: text.slice(copied) }];
}

/**
 * Labels a clinical note that came without labels. A capitalised word after a title, or a common given name, begins a
 * name. Any other word that might be a name is labelled DOUBTFUL, and teaches nothing.
 */
function labelNote(note: string): Example[] {
  return note.split(/\n\n+/).map((text) => {
    const scan = new Scan(text);
    const spans: NonNullable<Labelled["spans"]> = [];
    for (const [index, word] of scan.words.entries()) {
      const { traits, start, end } = word;
      const last = spans.at(-1);
      if (!isCapitalised(word) || traits & trait.BESIDE_NAMES) continue;
      const isTitled = scan.has(index - 1, trait.TITLE) && scan.word(index - 1).shape === "capitalised";
      const isPlain = traits & (trait.EVERYDAY | trait.MEDICAL | trait.PLACE);
      if (last?.type === "PERSON" && last.end === start - 1 && text[last.end] === " ") last.end = end;
      else if (isTitled || (traits & trait.COMMON_GIVEN && !isPlain)) spans.push({ type: "PERSON", start, end });
      else if (isPlain ? traits & trait.GIVEN : traits & trait.ANY_NAME) spans.push({ type: "DOUBTFUL", start, end });
    }
    return fromSpans({ text, spans });
  });
}
