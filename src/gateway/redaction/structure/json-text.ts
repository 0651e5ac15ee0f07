import { tryParseJson } from "../../../platform/json.js";
import type { Field } from "./field-names.js";
import { FieldTree } from "./field-tree.js";
import { Columns, LabelledValue } from "./headings.js";
import { NamePairs } from "./name-pairs.js";

/** A key, string or number of a JSON text, decoded. */
interface Leaf {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly field: Field | undefined;
  /** Leaves with the same place and text are read once. */
  readonly place: FieldTree;
}

interface Level {
  readonly place: FieldTree;
  readonly pairs: NamePairs;
  /** Only an object has this. */
  readonly record: LabelledValue | undefined;
  /** For a list that is a row, the columns of the list that it is in. */
  readonly row: Columns | undefined;
  columns: Columns | undefined;
}

const OPENING = /^\s{0,64}[[{]/;
const LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const DEEPEST = 256;

/** The leaves of JSON text, or of JSON a line. Undefined for anything else. `root` names the field that holds it. */
export function readJsonLeaves(text: string, root: FieldTree): Leaf[] | undefined {
  const leaves: Leaf[] = [];
  const keys = new FieldTree();
  const outer: Level[] = [];
  let level: Level | undefined;
  let place = root;
  /** The last punctuation, or `"` after a key or a value. */
  let previous = "";

  for (let at = 0; at < text.length; ) {
    const start = at;
    const character = text.charAt(at++);
    if (character <= " ") continue;
    if (character === "{" || character === "[") {
      if (level && outer.push(level) > DEEPEST) return undefined;
      level = openLevel(character === "{", place, level);
    } else if (!level) return undefined;
    else if (character === "}" || character === "]") {
      place = level.place;
      level = outer.pop();
    } else if (character === ",") level.row?.nextCell();
    else if (character !== ":") {
      at = previous === '"' ? 0 : endOfLeaf(text, start);
      const decoded = at ? decode(text.slice(start, at)) : undefined;
      if (decoded === undefined) return undefined;
      if (level.record && previous !== ":") {
        place = level.record.placeOf(decoded);
        leaves.push({ start, end: at, text: decoded, field: undefined, place: keys });
      } else {
        const here = level.row?.placeOf(decoded) ?? place;
        if (character === '"' || isTellingNumber(decoded, here)) {
          const field = here.fieldOf(decoded);
          if (field) level.pairs.note(field, decoded);
          level.record?.note(decoded);
          leaves.push({ start, end: at, text: decoded, field, place: here });
        }
      }
    }
    previous = "{}[],:".includes(character) ? character : '"';
  }
  return level ? undefined : leaves;
}

function openLevel(isObject: boolean, place: FieldTree, outer: Level | undefined): Level {
  const record = isObject ? new LabelledValue(place) : undefined;
  const isRow = !isObject && outer !== undefined && !outer.record && place.meaning?.kind !== "declared";
  if (isRow) {
    outer.columns ??= new Columns();
    outer.columns.beginRow();
  }
  return { place, pairs: new NamePairs(), record, row: isRow ? outer.columns : undefined, columns: undefined };
}

export function mayBeJson(text: string): boolean {
  return OPENING.test(text);
}

function endOfLeaf(text: string, start: number): number {
  if (text[start] !== '"') {
    LITERAL.lastIndex = start;
    return LITERAL.test(text) ? LITERAL.lastIndex : 0;
  }
  for (let quote = text.indexOf('"', start + 1); quote !== -1; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text[quote - 1 - backslashes] === "\\") backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return 0;
}

function decode(source: string): string | undefined {
  if (source[0] !== '"') return source;
  return source.includes("\\") ? (tryParseJson(source) as string | undefined) : source.slice(1, -1);
}

function isTellingNumber(literal: string, { meaning }: FieldTree): boolean {
  return /^\d+$/.test(literal) && (literal.length >= 6 || (meaning !== undefined && "type" in meaning));
}
