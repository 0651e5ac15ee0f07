import Zip from "adm-zip";

export function zipOf(parts) {
  const zip = new Zip();
  for (const [name, content] of Object.entries(parts)) zip.addFile(name, Buffer.from(content));
  return zip.toBuffer();
}

export const sheetXml = (rows) => `<worksheet><sheetData>${rows}</sheetData></worksheet>`;

/** As Excel writes one: text is shared between the sheets, and empty cells are left out. */
export function workbook(...sheets) {
  const strings = [];
  const cell = (value, place) =>
    typeof value === "number"
      ? `<c r="${place}"><v>${value}</v></c>`
      : `<c r="${place}" t="s"><v>${strings.push(`<si><t>${value.replaceAll("&", "&amp;")}</t></si>`) - 1}</v></c>`;
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => (value ? cell(value, "ABCDEFGH"[column] + (at + 1)) : "")).join("")}</row>`;
  const parts = sheets.map((rows, at) => [`xl/worksheets/sheet${at + 1}.xml`, sheetXml(rows.map(row).join(""))]);
  return zipOf({ ...Object.fromEntries(parts), "xl/sharedStrings.xml": `<sst>${strings.join("")}</sst>` });
}
