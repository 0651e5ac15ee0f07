import { harmlessJson } from "../platform/json.js";

type Cell = string | number | boolean | null | undefined;

/** Text from a file or a model must not be able to drive the terminal. */
function stripControls(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
}

export function print(text: string): void {
  process.stdout.write(`${stripControls(text)}\n`);
}

/** For errors, warnings and progress, which must stay out of data that is piped on. */
export function printError(text: string): void {
  process.stderr.write(`${stripControls(text)}\n`);
}

/** Prints the data as JSON under `--json`, and otherwise the text for people. */
export function printData(options: { json?: boolean }, data: unknown, text: () => string): void {
  if (options.json) process.stdout.write(`${harmlessJson(data, 2)}\n`);
  else print(text());
}

export function table(headings: readonly string[], rows: readonly (readonly Cell[])[], whenEmpty = "None."): string {
  if (rows.length === 0) return whenEmpty;
  const lines = [headings, ...rows].map((row) => row.map((cell) => String(cell ?? "-").replace(/\s+/g, " ")));
  const widths = headings.map((_, column) =>
    lines.reduce((widest, line) => Math.max(widest, line[column]?.length ?? 0), 0),
  );
  return lines
    .map((line) =>
      line
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
