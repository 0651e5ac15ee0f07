import { columnOf } from "./columns.js";
import { looksLikeName } from "./index-people.js";
import { type Row, type Sheet, sizeLimit, Unreadable } from "./sheet.js";

/** The comma is last, so that it loses a tie: "Surname, Given;DOB". */
const SEPARATORS = ["\t", ";", "|", ","];

/** A strict CSV parser refuses `Vikram "Vik" Rao`, and a lenient one lets a stray quotation mark swallow rows. */
export function readCsv(text: string): Sheet[] {
  const separator = /^"?sep=([,;|\t:~])/i.exec(text)?.[1] ?? findSeparator(text);
  const pattern = new RegExp(` *"([^"]*(?:""[^"]*){0,9999})" *(?![^${separator}\\n])|[^${separator}\\n]*`, "y");
  // Most lines have no quotation mark and nothing to trim, and are split at once.
  const simpleLine = new RegExp(
    `(?:[^"\\s]|${separator === "\t" ? "\\t|" : ""}(?<=[^\\s${separator}]) (?=[^\\s${separator}])){1,2000}(?=\\n|$)`,
    "y",
  );
  const count = sizeLimit();
  const rows: Row[] = [];
  const isTight = separator === "," && /,\S/.test(text.slice(0, 1000));
  for (let at = 0, line = 1; at < text.length; line++) {
    simpleLine.lastIndex = at;
    if (simpleLine.test(text)) {
      const cells = text.slice(at, simpleLine.lastIndex).split(separator);
      at = simpleLine.lastIndex + 1;
      count(1, cells.length);
      if (cells.some(Boolean)) rows.push({ line, cells });
      continue;
    }
    const row = { line, cells: [] as string[], spaced: 0 };
    const continued: string[] = [];
    do {
      pattern.lastIndex = at;
      const [raw = "", quoted] = pattern.exec(text) ?? [];
      const cell = (quoted?.replaceAll('""', '"') ?? raw).trim();
      if (quoted === undefined && cell.startsWith('"') && !cell.includes('"', 1)) throw new Unreadable("quote", line);
      for (const more of quoted?.split("\n", 500_000).slice(1) ?? []) continued.push(more);
      line = row.line + continued.length;
      count(0, 1);
      if (isTight && quoted === undefined && /^ \p{L}/u.test(raw)) row.spaced ||= row.cells.length;
      row.cells.push(cell);
      at += raw.length + 1;
    } while (text[at - 1] === separator);
    // Two stray marks make valid CSV, in which the rows between them are one cell.
    if (continued.some((more) => isRow(more.split(separator), row.cells.length)))
      throw new Unreadable("quote", row.line);
    if (row.cells.some(Boolean)) rows.push(row);
    count(1, 0);
  }
  return [{ rows }];
}

function isRow(cells: readonly string[], width: number): boolean {
  return (
    width > 1 &&
    cells.length >= width &&
    cells.some((cell, at) => looksLikeName(cell.trim()) || looksLikeName(`${cell} ${cells[at + 1]}`))
  );
}

/** The one that makes the best header of an early line. A list of one column has none. */
function findSeparator(text: string): string {
  const lines = text.slice(0, 100_000).split("\n", 50);
  const scores = SEPARATORS.map((separator) =>
    lines.reduce((best, line) => {
      const cells = line.replace(/"[^"]*"/g, (quoted) => quoted.replaceAll(separator, " ")).split(separator);
      const known = cells.flatMap((cell) => (!/[\t;|]/.test(cell) && columnOf(cell)) || []);
      const isHeader = cells.length > 1 && known.some(({ part }) => part);
      return Math.max(best, isHeader ? known.length + 2 * Number(known.some(({ isPlain }) => isPlain)) : 0);
    }, 0),
  );
  const best = Math.max(...scores);
  return (best > 0 && SEPARATORS[scores.indexOf(best)]) || "\0";
}
