import type { Field } from "./field-names.js";
import { meaningOf } from "./field-names.js";
import { NamePairs } from "./name-pairs.js";

const CELLS = new Map(
  [",", "\t", ";", "|"].map((delimiter) => [
    delimiter,
    new RegExp(` {0,8}"((?:[^"]|""){0,4000})" {0,8}(?=[${delimiter}\\r\\n]|$)|[^${delimiter}\\r\\n]*`, "y"),
  ]),
);

/** A line of short cells that are not sentences. It fails within a few words of prose. */
const CELL = `(?: {0,40}"?[\\w'#/().-]{1,40}(?: [\\w'#/().-]{1,40}){0,3}(?<!\\w{4}\\.)"?)? {0,40}`;
const HEADER = new RegExp(`\\uFEFF?${CELL}([,\\t;|])(?:${CELL}\\1){0,200}${CELL}(?=\\r?\\n)`, "y");
/** A title may stand above the header. */
const LINES_SEARCHED = 4;

interface TableHeader {
  readonly delimiter: string;
  readonly names: readonly string[];
  readonly end: number;
}

/** The header of CSV, of tab-separated text or of a Markdown table, if it names a field that means something. */
export function findHeader(text: string): TableHeader | undefined {
  for (let line = 0, at = 0; line < LINES_SEARCHED && (line === 0 || at > 0); line++) {
    HEADER.lastIndex = at;
    const [header, delimiter] = HEADER.exec(text) ?? [];
    at = text.indexOf("\n", at) + 1;
    if (!header || !delimiter) continue;
    const names = header.split(delimiter).map((name) => name.trim().replaceAll('"', ""));
    if (names.some((name) => meaningOf(name))) return { delimiter, names, end: at - 1 };
  }
  return undefined;
}

/** The cells whose column means something, in rows that have as many cells as the header. */
export function readCells(text: string, { delimiter, names, end }: TableHeader): Field[] {
  const cell = CELLS.get(delimiter);
  const meanings = names.map((name) => meaningOf(name));
  const fields: Field[] = [];
  for (let at = end + 1; cell && at < text.length; ) {
    const rowStart = fields.length;
    const pairs = new NamePairs();
    let column = 0;
    do {
      cell.lastIndex = at;
      const [whole = "", quoted] = cell.exec(text) ?? [];
      const meaning = meanings[column++];
      const value = quoted ?? whole;
      if (meaning && value) {
        const start = quoted === undefined ? at : text.indexOf('"', at) + 1;
        const field = { start, end: start + value.length, meaning, owner: undefined };
        pairs.note(field, value.trim());
        fields.push(field);
      }
      at += whole.length + 1;
    } while (text[at - 1] === delimiter);
    if (column < Math.max(2, names.length - 2) || column > names.length + 1) fields.length = rowStart;
  }
  return fields;
}
