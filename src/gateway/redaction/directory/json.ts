import { lineAt } from "../../../platform/config/problem.js";
import { isObject, MAX_NESTING, tryParseJson } from "../../../platform/json.js";
import { columnOf } from "./columns.js";
import { looksLikeName } from "./index-people.js";
import { type Row, type Sheet, sizeLimit, Unreadable } from "./sheet.js";

const isScalar = (value: unknown) => typeof value !== "object" || value === null;
const isList = (value: unknown): value is unknown[] => Array.isArray(value) && value.every(isScalar);
const isNameKey = (key: string) => columnOf(key)?.part !== undefined && !columnOf(key)?.isRole;
const textOf = (value: unknown) => (["string", "number", "bigint"].includes(typeof value) ? `${value}`.trim() : "");

/** Reads JSON or JSON Lines. Each object is a row, and those with the same keys make a sheet. */
export function readJson(text: string): Sheet[] {
  const sheets = new Map<string, Sheet>();
  const count = sizeLimit();
  const add = (headings: string[], cells: string[], parent = "") => {
    count(1, cells.length);
    const key = `${parent}\n${headings.join("\n")}`;
    const sheet = sheets.get(key) ?? { headings, rows: [] };
    sheets.set(key, sheet);
    sheet.rows.push(new JsonRow(text, cells));
  };

  const visit = (value: unknown, parent: string, depth: number, columns?: unknown[]): void => {
    if (depth > MAX_NESTING) throw new Unreadable("json");
    if (Array.isArray(value) && value.length > 0 && value.every(isList)) {
      const [header = [], ...rows] = columns ? [columns, ...value] : value;
      const isTable = header.some((cell) => isNameKey(textOf(cell)));
      if (!isTable && value.flat().some((cell) => looksLikeName(textOf(cell))))
        throw new Unreadable("headless", new JsonRow(text, header.map(textOf)).line);
      for (const row of isTable ? rows : []) add(header.map(textOf), row.map(textOf));
    } else if (Array.isArray(value)) for (const item of value) visit(item, parent, depth + 1);
    else if (isObject(value)) visitObject(value, parent, depth);
    else add([depth === 1 ? parent || "people" : parent], [textOf(value)]);
  };

  const visitObject = (record: Record<string, unknown>, parent: string, depth: number) => {
    const keys = Object.keys(record);
    const values = Object.values(record);
    // A form's field: {"label": "Name", "value": "…"}.
    const label = textOf(record.label ?? record.field ?? record.key ?? record.name);
    if (typeof record.value === "string" && columnOf(label)?.part) return add([label], [record.value]);
    // A data frame is saved as a list of values, or as values by row number, for each column.
    if (keys.some((key) => columnOf(key)?.part === "family") && !values.some(isScalar)) {
      const [first = [], ...others] = values.map((column) => Object.values(column as object));
      if (others.every((list) => isList(list) && list.length === first.length))
        return first.forEach((cell, row) => void add(keys, [cell, ...others.map((list) => list[row])].map(textOf)));
    }
    const headings: string[] = [];
    const cells: string[] = [];
    const isRecord = keys.some(isNameKey);
    const isByName = !isRecord && keys.some((key) => !columnOf(key) && looksLikeName(key, 2));
    keys.forEach((key, index) => {
      const value = values[index];
      const isNamed = isByName && !columnOf(key);
      if (isNamed) add(["name"], [key]);
      const isId = !isRecord && isScalar(value) && !columnOf(key) && columnOf(parent)?.part;
      const heading = isNamed ? "" : isId ? parent : headingOf(key, parent);
      if (isScalar(value) || (isRecord && isList(value) && value.length < 8)) {
        headings.push(heading);
        cells.push(isList(value) ? value.map(textOf).join("\n") : textOf(value));
      } else if (key !== "columns" || !isList(value)) {
        // What is listed at the top, under a key that says nothing, is people.
        const isTop = depth === 0 && !isRecord && isList(value) && !columnOf(key)?.type && !columnOf(key)?.part;
        visit(
          value,
          isTop ? (columnOf(key) ? "" : "people") : heading,
          depth + 1,
          isList(record.columns) ? record.columns : undefined,
        );
      }
    });
    // A map by id may have any number of keys, and none of its values belongs with another.
    if (isRecord) add(headings, cells, columnOf(parent)?.isTerm ? parent : "");
    else cells.forEach((cell, at) => void add([headings[at] ?? ""], [cell]));
  };

  const documents = parse(text);
  for (const document of documents) visit(document, "", 0);
  // The parser keeps only the last of two equal keys, which shows when its result is written again.
  const keysIn = (json: string) => json.match(/(?<=[^\\]|\\\\)"\s*:/g)?.length ?? 0;
  if (keysIn(text) > keysIn(JSON.stringify(documents))) throw new Unreadable("repeated");
  return [...sheets.values()];
}

/** A key that says little, such as "value" or an id, takes the meaning of the one that holds it. */
function headingOf(key: string, parent: string): string {
  if (/^(?:value|text|number|full|display|formatted)$|^.{0,3}\d+$|^[\da-f-]{16,}$/.test(key) && !columnOf(key)?.type)
    return columnOf(parent) ? parent : parent === "" && /\d/.test(key) ? "people" : key;
  // The "name" of a house or a medicine is a person's only if it looks so.
  return key === "name" && columnOf(parent)?.isTerm && !/ |[A-Z]/.test(parent) ? "" : key;
}

function parse(text: string): unknown[] {
  const whole = tryParseJson(text);
  if (!isScalar(whole)) return [whole];
  const lines = text.split("\n", 1_000_000);
  if (text.trim() && tryParseJson(lines.find((line) => line.trim()) ?? "") === undefined)
    throw new Unreadable("json", lineAt(text, faultOffset(text)));
  if (lines.length === 1_000_000) throw new Unreadable("size");
  return lines.flatMap((line, index) => {
    const value = line.trim() ? tryParseJson(line) : [];
    if (value === undefined) throw new Unreadable("json", index + 1);
    return [typeof value === "string" ? [value] : value];
  });
}

/** The parser's message has no position for a stray word or a last comma. */
function faultOffset(text: string): number {
  try {
    JSON.parse(text);
  } catch (error) {
    const position = /JSON at position (\d+)/.exec(String(error));
    if (position) return Number(position[1]);
  }
  const token = /"[^"\\]*(?:\\.[^"\\]*){0,9999}"|[\s\d.eE+:{}[\]-]+|true|false|null|,(?!\s*[\]}])/y;
  let offset = 0;
  while (token.test(text)) offset = token.lastIndex;
  return offset;
}

/** Parsed JSON has no lines, so a row's line is looked for only when there is a fault to report. */
class JsonRow implements Row {
  constructor(
    private readonly text: string,
    readonly cells: readonly string[],
  ) {}

  get line(): number {
    return lineAt(
      this.text,
      this.cells.reduce((last, cell) => Math.max(last, this.text.indexOf(cell)), 0),
    );
  }
}
