import { fold } from "../fold.js";
import { type Column, columnOf } from "./columns.js";
import { couldBeName, looksLikeName, readsAsName } from "./index-people.js";
import { type Names, peopleOf } from "./names.js";
import { type Row, type Sheet, Unreadable } from "./sheet.js";

/** Takes entries as they are read, so that 100,000 of them need not be held at once. */
export interface Collector {
  person(names: Names): void;
  /** A phone number, identifier or street line, or a PERSON who is only mentioned, such as who printed a report. */
  value(type: string, value: string): void;
  /** The heading of a column that named someone. */
  column(label: string): void;
}

interface Table {
  readonly headings: readonly string[];
  readonly rows: Row[];
}

const HEADER_HINT = /name|first|given|participant|client|resident|staff|employee|worker/i;
const LABELLED = /(?<=^|\t)([^\t:]{1,40}?(?::|\bby\b:?))\s*([^\t]+)/gi;
/** Marks of a wrong code page, and a spreadsheet's errors. */
const DAMAGED = /\uFFFD|\p{L}\?+\p{L}|(?:^| )\?+\p{L}|^\?{2,} \?|[ÃÄÅ][\x80-\xbf]|â€|^#(?:REF!|VALUE!|NAME\?)/u;
const GUESSED: Column = { part: "full", isRole: true };

export function readEntries(sheets: readonly Sheet[], collect: Collector): void {
  let hasHeader = false;
  for (const { number, headings, rows } of sheets) {
    try {
      for (const table of headings ? [{ headings, rows }] : findTables(rows, collect)) {
        hasHeader ||= table.headings.some((heading) => columnOf(heading)?.part);
        readTable(table, collect, headings !== undefined);
      }
    } catch (error) {
      if (error instanceof Unreadable) error.sheet = number;
      throw error;
    }
  }
  if (!hasHeader && sheets.some(({ rows }) => rows.length > 0)) throw new Unreadable("header");
}

function findTables(rows: readonly Row[], collect: Collector): Table[] {
  const preamble: Table = { headings: [], rows: [] };
  const tables: Table[] = [];
  // A lone "Participants" is a title if a fuller header follows, and otherwise the header of a list.
  const isWide = rows.slice(0, 50).some((row) => isHeader(row, preamble, true, true));
  rows.forEach((row, index) => {
    const table = tables.at(-1) ?? preamble;
    const above = rows[index - 1];
    const isAfterBreak =
      !above || row.line > above.line + 1 || above.cells.findIndex(Boolean) === above.cells.findLastIndex(Boolean);
    const isUnderHeader = table !== preamble && table.rows.length === 0 && !isAfterBreak;

    if (isUnderHeader && row.cells.every((cell, at) => !cell || isSubheading(cell, table.headings[at])))
      tables.splice(-1, 1, { headings: merge(table.headings, row.cells), rows: [] });
    else if (isHeader(row, table, isAfterBreak, isWide)) {
      const isTop = !isAfterBreak && filled(above.cells).every((cell) => columnOf(cell));
      if (isTop && table.rows.at(-1) === above) table.rows.pop();
      tables.push({ headings: isTop ? merge(above.cells, row.cells) : row.cells, rows: [] });
    } else table.rows.push(row);
  });
  for (const row of preamble.rows) {
    const rest = readLabelled(row, collect).flatMap((cell) => cell.split(/[,;|]/));
    const name = rest.find((cell) => readsAsName(cell.trim(), tables.length > 0 ? 2 : 1));
    const isTitle = tables.length > 0 && rest.length === 1 && row === rows[0];
    if (name && !isTitle) throw new Unreadable("headless", row.line);
    if (name) collect.value("PERSON", name);
  }
  return tables;
}

/** Data can look like a header ("Vik Rao,Support Worker"), and taking it for one would lose people. */
function isHeader({ line, cells: row }: Row, above: Table, isAfterBreak: boolean, isWide: boolean): boolean {
  if (above.headings.length > 0 && !row.some((cell) => HEADER_HINT.test(cell)) && !(isAfterBreak && row.length > 1))
    return false;
  const cells = filled(row);
  const known = cells.flatMap((cell) => columnOf(cell) ?? []);
  const unknown = cells.filter((cell) => !columnOf(cell));
  const isLabelled = cells.some((cell) => cell.endsWith(":")) && !cells.every((cell) => cell.endsWith(":"));
  if (!known.some(({ part }) => part) || isLabelled || unknown.some((cell) => looksLikeName(cell, 2))) return false;
  const names = row.filter(
    (cell, at) => columnOf(above.headings[at] ?? "")?.part && !columnOf(cell) && couldBeName(cell),
  );
  const plain = known.filter((column) => column.isPlain).length;
  if (plain > 1 || (plain === 1 && names.length === 0)) return true;
  if (plain === 1 && ![names, names.toReversed()].some((parts) => looksLikeName(parts.join(" "))))
    throw new Unreadable("unclear", line);
  if (names.length > 0 || cells.some((cell) => /\d{3}|@|: *\S/.test(cell))) return false;
  if (cells.length === 1) return !isWide && above.headings.length === 0;
  const isUnlike =
    known.some(({ part }) => !part) || known.every(({ isRole }) => !isRole) || above.headings.length !== row.length;
  const isNew = above.headings.length === 0 || (isAfterBreak && isUnlike) || known.some(({ type }) => type);
  return isNew && (known.length > unknown.length || !unknown.some((cell) => couldBeName(cell, true)));
}

/** "First" under "Name" is a heading, but "Last" under "Surname" is somebody's. */
function isSubheading(cell: string, above = ""): boolean {
  const own = columnOf(cell);
  if (!own || own.isRole) return false;
  if (/given|family/.test(columnOf(above)?.part ?? "")) return own.isPlain === true;
  return own.part !== undefined || !couldBeName(cell, true);
}

/** Joins a header of two rows, in which a merged cell above stands for the empty ones after it. */
function merge(top: readonly string[], bottom: readonly string[]): string[] {
  let group = "";
  return Array.from({ length: Math.max(top.length, bottom.length) }, (_, at) => {
    const own = bottom[at] ?? "";
    group = top[at] || (own && group);
    const both = `${group} ${own}`.trim();
    return !columnOf(own) || (columnOf(own)?.part && columnOf(both)?.part) ? both : own;
  });
}

function readTable({ headings, rows }: Table, collect: Collector, isJson: boolean): void {
  if (headings.length > 1000) throw new Unreadable("size");
  const columns = headings.map((heading, at) => columnOf(heading) ?? guessColumn({ headings, rows }, at, isJson));
  // A heading that is not understood may itself be someone's name, so it is never repeated.
  const labels = headings.map((heading, at) =>
    columnOf(heading) ? heading.replace(/[\s\p{C}]+/gu, " ") : isJson ? "other keys" : `column ${at + 1}`,
  );
  const groups = groupByPerson(columns);

  for (const row of rows) {
    const cells = row.cells.map(fold);
    let isNameless = true;
    for (const group of groups) {
      const own: [Column, string][] = [];
      for (const [at, column] of group) {
        const cell = cells[at];
        if (!cell) continue;
        if (cell.length > (group.length === 1 ? 2000 : 200)) throw new Unreadable("crowded", row.line);
        if (DAMAGED.test(cell)) throw new Unreadable("damaged", row.line);
        // The comma of an unquoted "Rao, Vik" pushes the given name into the next column.
        if (
          row.spaced === at + 1 &&
          column.part === "full" &&
          !cell.includes(" ") &&
          couldBeName(cell) &&
          !columns[at + 1]?.isPlain
        )
          throw new Unreadable("wide", row.line);
        own.push([column, cell]);
      }
      const people = peopleOf(own);
      isNameless &&= people.length === 0;
      for (const person of people) collect.person(person);
      if (people.length > 0) for (const [at] of group) if (cells[at]) collect.column(labels[at] ?? "");
    }

    const unlabelled = isNameless && !isJson ? readLabelled(row, collect) : row.cells;
    cells.forEach((cell, at) => {
      const { part, type, isRole, isTerm } = columns[at] ?? {};
      if (cell === "" || isTerm || type === "DOB" || (part && !isRole)) return;
      if (at >= headings.length && !isNameless) throw new Unreadable("wide", row.line);
      if (type) for (const value of valuesIn(cell, type, row)) collect.value(type, value);
      if (isRole) for (const [phone] of cell.matchAll(/\d[\d ]{6,20}\d/g)) collect.value("PHONE", phone);
      if (part || type === "ADDRESS" || !/^\p{L}/u.test(cell)) return;
      const name = cell.split(/ ?[\d(:;\n]| - /, 1)[0] ?? "";
      if (!readsAsName(name, 2) || !unlabelled.includes(row.cells[at] ?? "")) return;
      // A name in the place of a number, or instead of the row's own, means that the header does not fit the row.
      if (!isJson && (isNameless || (type && name === cell))) throw new Unreadable("stray", row.line);
      collect.value("PERSON", name);
    });
  }
}

/** A column whose heading says nothing is judged by its first values. */
function guessColumn({ headings, rows }: Table, at: number, isJson: boolean): Column | undefined {
  const sample = filled(rows.slice(0, 1000).map(({ cells }) => cells[at] ?? "")).slice(0, 40);
  const isMostly = (test: (cell: string) => boolean) =>
    sample.length > 0 && sample.filter(test).length * 2 >= sample.length;
  const [before, after] = [columnOf(headings[at - 1] ?? ""), columnOf(headings[at + 1] ?? "")];
  const lacks = (part: string, { owner }: Column) =>
    !headings.some((other) => columnOf(other)?.part === part && columnOf(other)?.owner === owner);
  // The other half of a name may be under a misspelt heading, or under one merged "Name".
  if (isMostly((cell) => /^[\p{L}'-]+$/u.test(cell) && couldBeName(cell))) {
    const isMerged = before?.part === "full" && headings[at] === "" && !isJson;
    const given = isMerged
      ? before
      : [before, after].find((other) => other?.part === "given" && lacks("family", other));
    const family = [before, after].find(
      (other) => other?.part === "family" && lacks("given", other) && lacks("full", other),
    );
    if (given ?? family) return { part: given ? "family" : "given", owner: (given ?? family)?.owner };
  }
  return isMostly((cell) => readsAsName(cell.replace(/ ?[(;\n].*/s, ""), isJson && !headings[at] ? 2 : 1))
    ? { ...GUESSED, owner: `${at}` }
    : undefined;
}

/** The name columns of each person in a row. A repeated "First name" begins another person. */
function groupByPerson(columns: readonly (Column | undefined)[]): [at: number, Column][][] {
  const groups: [number, Column][][] = [];
  const isExtra = ({ part }: Column) => part === "middle" || part === "alias" || part === "former";
  const named = [...columns.entries()].filter((entry): entry is [number, Column] => entry[1]?.part !== undefined);

  for (const [at, column] of named.sort(([, a], [, b]) => Number(isExtra(a)) - Number(isExtra(b)))) {
    const has = (group: [number, Column][], part?: string) => group.some(([, other]) => other.part === part);
    const open = groups.filter((group) => isExtra(column) || !has(group, column.part));
    const owned = open.filter((group) => group.some(([, { owner }]) => owner === column.owner));
    // The halves of a name need not say whose they are in the same way: "Client first name", "Surname".
    const isHalf = column.part === "given" || column.part === "family";
    const beside = open.find(
      ([first, second]) =>
        isHalf && !second && first?.[0] === at - 1 && (first[1].part !== "full" || (!column.owner && column.isPlain)),
    );
    const group =
      owned.findLast(([first]) => first && first[0] < at) ??
      owned[0] ??
      beside ??
      (isExtra(column) && !column.owner ? open[0] : undefined);
    if (group) group.push([at, column]);
    else groups.push([[at, column]]);
  }
  return groups;
}

/** Undoes what spreadsheets do to numbers: 98761234.0, ="0412345678", 4.30000001E+08 and a lost leading zero. */
function valuesIn(cell: string, type: string, row: Row): string[] {
  if (type === "ADDRESS") return cell.split(/[,\n]/, 1);
  if (cell.length > 2000) throw new Unreadable("crowded", row.line);
  if (/^[\d ]+$/.test(cell)) return type === "PHONE" && /^[2-478]\d{8}$/.test(cell) ? [cell, `0${cell}`] : [cell];
  const [, decimals, exponent] = /^\d(?:[.,](\d+))?E\+?(\d\d?)$/i.exec(cell) ?? [];
  if (Number(exponent) > (decimals?.length ?? 0)) throw new Unreadable("rounded", row.line);
  const text = exponent
    ? `${Number(cell.replace(",", "."))}`
    : cell.replace(/^=?["']|"$|(?<=\d)(?:[.,]00?$|,(?=\d{3}(?:[,.]|$)))/g, "");
  if (text !== cell && /^\d+$/.test(text)) return valuesIn(text, type, row);
  return (
    (type === "PHONE" ? text.match(/\d(?:[ ()-]{0,2}\d){6,14}/g) : text.split(/[;\n]| (?:\/|or|:::) |, /, 20)) ?? []
  );
}

/** Reads "Printed by: Jo Bloggs" and the like, and gives the cells that have no label. */
function readLabelled({ cells }: Row, collect: Collector): string[] {
  const rest = filled(cells)
    .join("\t")
    .replace(LABELLED, (all, label, value) => {
      if (!columnOf(label)?.part || value.length > 200)
        return label.length + 1 < all.length && /\d/.test(label) ? all : "";
      for (const name of peopleOf([[GUESSED, fold(value).replace(/ (?:on|at) .*/, "")]]).flat())
        collect.value("PERSON", name);
      return "";
    });
  return rest.split("\t");
}

function filled(cells: readonly string[]): string[] {
  return cells.filter(Boolean);
}
