import { cpus } from "node:os";

export function percentile(values, share) {
  return Float64Array.from(values).sort()[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values) => percentile(values, 0.5);

/** The median, with the lowest and the highest. */
export const spread = (values, digits) =>
  `${median(values).toFixed(digits)} (${Math.min(...values).toFixed(digits)}–${Math.max(...values).toFixed(digits)})`;

export function printTable(title, headings, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log(`\n${title}\n\n${[headings, headings.map(() => "---"), ...rows].map(line).join("\n")}`);
}

export const machine = () => `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model.trim()}`;
