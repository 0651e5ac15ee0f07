import type { Command } from "commander";
import { LOCAL_CALLER } from "../../gateway/auth/caller.js";
import type { UsageFigures, UsageReport } from "../../gateway/calls/usage.js";
import { formatUsd } from "../../platform/format.js";
import { queryOf, withCallLog, withDays, withFilters } from "../call-queries.js";
import type { FolderOptions } from "../folder.js";
import { printData, table } from "../output.js";

const HEADINGS = ["CALLS", "ERRORS", "TOKENS IN", "TOKENS OUT", "COST", "P50 MS", "P95 MS", "P99 MS"];

export function define(command: Command): void {
  withDays(withFilters(command))
    .option("--by <group>", "day, hour, module, task, model or variant", "day")
    .action(async (options: FolderOptions) => {
      const { reportUsage, usageQuerySchema } = await import("../../gateway/calls/usage.js");
      const query = queryOf(command, usageQuerySchema);
      await withCallLog(options.dir, async (store, clock) => {
        const report = await reportUsage(store, LOCAL_CALLER, query, clock);
        printData(options, report, () => describe(report));
      });
    });
}

function describe({ group_by, from, to, rows, total }: UsageReport): string {
  if (rows.length === 0) return `No calls from ${from} to ${to}.`;
  const lines = [...rows.map((row) => [row.key, ...cellsOf(row)]), ["Total", ...cellsOf(total)]];
  const unpriced =
    total.unpriced_calls > 0 ? `\n\nCalls of unknown price, left out of the cost: ${total.unpriced_calls}.` : "";
  return `From ${from} to ${to}\n\n${table([group_by.toUpperCase(), ...HEADINGS], lines)}${unpriced}`;
}

function cellsOf({
  calls,
  error_rate,
  input_tokens,
  output_tokens,
  cost_usd,
  unpriced_calls,
  latency_ms,
}: UsageFigures) {
  const cost = formatUsd(cost_usd === 0 && unpriced_calls > 0 ? null : cost_usd);
  const errors = `${(error_rate * 100).toFixed(1)}%`;
  return [calls, errors, input_tokens, output_tokens, cost, latency_ms?.p50, latency_ms?.p95, latency_ms?.p99];
}
