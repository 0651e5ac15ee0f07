import { stringify } from "csv-stringify/sync";
import type { ZonedClock } from "../../platform/config/zoned-clock.js";
import { harmlessJson } from "../../platform/json.js";
import type { Store } from "../../platform/store/store.js";
import type { Caller } from "../auth/caller.js";
import type { CallEvent } from "./event.js";
import { type CallFilter, eachCallPage } from "./read-calls.js";

export const EXPORT_MEDIA_TYPES = { csv: "text/csv; charset=utf-8", jsonl: "application/x-ndjson" } as const;
export type ExportFormat = keyof typeof EXPORT_MEDIA_TYPES;

const PAGE_SIZE = 200;
const COLUMNS = [
  "id",
  "time",
  "module",
  "task_key",
  "version",
  "variant",
  "status",
  "error_code",
  "provider",
  "model",
  "input_tokens",
  "cached_input_tokens",
  "output_tokens",
  "reasoning_tokens",
  "cost_usd",
  "cached",
  "latency_ms",
  "redactions",
  "flags",
  "template_hash",
  "render_hash",
  "release",
  "text",
];

/** Every call that the filter matches, newest first. Nothing is yielded until the store has answered once. */
export async function* exportCalls(
  store: Store,
  caller: Caller,
  filter: Omit<CallFilter, "limit">,
  clock: ZonedClock,
  format: ExportFormat,
): AsyncGenerator<string> {
  let isFirst = true;
  for await (const calls of eachCallPage(store, caller, { ...filter, limit: PAGE_SIZE }, clock)) {
    yield format === "csv" ? toCsv(calls, isFirst) : calls.map(toJsonLine).join("");
    isFirst = false;
  }
}

export function toJsonLine(call: CallEvent): string {
  return `${harmlessJson(call)}\n`;
}

function toCsv(calls: readonly CallEvent[], isFirst: boolean): string {
  // Without the byte order mark, Excel misreads every accent.
  const start = isFirst ? `\uFEFF${COLUMNS.join(",")}\r\n` : "";
  const rows = calls.map((call) => ({ ...call, ...call.usage }));
  const cast = { string: asSpreadsheetText, boolean: String };
  return start + stringify(rows, { columns: COLUMNS, cast, quoted_string: true, record_delimiter: "windows" });
}

/** A leading apostrophe keeps a cell from being run as a formula. */
function asSpreadsheetText(text: string): string {
  const printable = text.replace(/[^\P{Cc}\r\n\t]/gu, "\uFFFD");
  return /^([\t\r\n]|\s*[=+\-@＝＋－＠])/.test(printable) ? `'${printable}` : printable;
}
