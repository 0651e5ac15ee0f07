import { createRequire } from "node:module";
import { type Row, type Sheet, sizeLimit, Unreadable } from "./sheet.js";

// Loaded on use, since few folders have a workbook. The spreadsheet libraries are asynchronous, and a load is not.
const require = createRequire(import.meta.url);

/** Every sheet, hidden ones too. */
export function readXlsx(bytes: Buffer): Sheet[] {
  const Zip: typeof import("adm-zip") = require("adm-zip");
  const count = sizeLimit();
  try {
    const entries = new Zip(bytes).getEntries();
    const parts = (name: RegExp) =>
      entries
        .filter(({ entryName }) => name.test(entryName))
        .sort((a, b) => a.entryName.localeCompare(b.entryName, "en", { numeric: true }))
        .map((entry) => {
          // The library unpacks no more than the size that an entry declares.
          count(0, 0, Math.max(entry.header.size, entry.header.compressedSize));
          return entry.getData().toString();
        });
    const strings: string[] = [];
    for (const xml of parts(/^xl\/sharedStrings\.xml$/i)) eachText(xml, "si", (text) => strings.push(text));
    const sheets = parts(/^xl\/worksheets\/[^/]+\.xml$/i).map((xml, index, all) => {
      const rows: (Row & { cells: string[] })[] = [];
      let column = 0;
      let lastLine = 0;
      eachText(xml, "c", (text, { r = "", t }, line) => {
        const letters = [...r.replace(/\d+$/, "")];
        column =
          letters.reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) ||
          (line === lastLine ? column + 1 : 1);
        lastLine = line;
        const cell = (t === "s" && text ? strings[Number(text)] : text)?.trim();
        if (cell === undefined) throw new Unreadable("workbook");
        if (cell === "") return;
        if (rows.at(-1)?.line !== line) rows.push({ line, cells: [] });
        const cells = rows.at(-1)?.cells ?? [];
        count(Number(cells.length === 0), Math.max(1, column - cells.length), cell.length / 8);
        while (cells.length < column) cells.push("");
        cells[column - 1] = cell;
      });
      return { number: all.length > 1 ? index + 1 : undefined, rows };
    });
    if (sheets.length === 0) throw new Unreadable("workbook");
    return sheets;
  } catch (error) {
    // The libraries' own messages may quote the file.
    throw error instanceof Unreadable ? error : new Unreadable("workbook");
  }
}

/** Reports the text of each cell or shared string, without formulas and pronunciation guides. */
function eachText(
  xml: string,
  element: "c" | "si",
  onText: (text: string, attributes: Record<string, string>, line: number) => void,
): void {
  const { SaxesParser }: typeof import("saxes") = require("saxes");
  const parser = new SaxesParser();
  const path: string[] = [];
  let line = 0;
  let text = "";
  let hasFormula = false;
  const addText = (more: string) => {
    if ((path.at(-1) === "v" || path.at(-1) === "t") && path.at(-2) !== "rPh") text += more;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    if (path.push(name.slice(name.indexOf(":") + 1)) > 64) throw new Unreadable("workbook");
    if (path.at(-1) === "row") line = Number(attributes.r) || line + 1;
    hasFormula ||= path.at(-1) === "f";
  });
  parser.on("closetag", ({ attributes }) => {
    if (path.pop() !== element) return;
    // A script that writes a formula leaves its result empty, or 0.
    const isUncalculated = hasFormula && attributes.t !== "str" && Number(text) === 0;
    const unescaped = text.replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    onText(isUncalculated ? "#VALUE!" : unescaped, attributes, line);
    text = "";
    hasFormula = false;
  });
  parser.write(xml).close();
}
