import { z } from "zod";
import { addDays, type ZonedClock } from "../../platform/config/zoned-clock.js";
import { GatewayError } from "../../platform/errors.js";
import { printableName } from "../../platform/parse-input.js";
import type { Store } from "../../platform/store/store.js";
import { authorize } from "../auth/authorize.js";
import type { Caller } from "../auth/caller.js";
import { type RowFilter, readableRows } from "./readable-rows.js";
import { latencyOfBucket } from "./usage-totals.js";

const MAX_DAYS = 732;
const COLUMNS = {
  day: "period",
  hour: "period",
  module: "module",
  task: "task_key",
  model: "model",
  variant: "variant",
} as const;

const daySchema = z.iso.date("expected a date such as 2030-01-31");

export const usageQuerySchema = z.strictObject({
  group_by: z.enum(["day", "hour", "module", "task", "model", "variant"]).default("day"),
  from: daySchema.optional().describe("A day in the configured zone. By default 29 days before `to`."),
  to: daySchema.optional().describe("Included. By default today."),
  module: printableName.optional(),
  task_key: printableName.optional(),
  model: printableName.optional(),
});

const figuresSchema = z.object({
  calls: z.number(),
  errors: z.number().describe("Calls with status error or rejected."),
  error_rate: z.number(),
  input_tokens: z.number(),
  output_tokens: z.number(),
  cost_usd: z.number().describe("Of the calls whose price is known."),
  unpriced_calls: z.number(),
  latency_ms: z
    .object({ p50: z.number(), p95: z.number(), p99: z.number() })
    .nullable()
    .describe("Leaves out rejected calls."),
});

export const usageReportSchema = z.object({
  group_by: z.string(),
  from: z.string(),
  to: z.string(),
  rows: z.array(figuresSchema.extend({ key: z.string().nullable() })),
  total: figuresSchema,
});

export type UsageQuery = z.output<typeof usageQuerySchema>;
export type UsageFigures = z.output<typeof figuresSchema>;
export type UsageReport = z.output<typeof usageReportSchema>;

/** Totals only the calls that the caller may read. */
export async function reportUsage(
  store: Store,
  caller: Caller,
  query: UsageQuery,
  clock: ZonedClock,
): Promise<UsageReport> {
  authorize(caller, "read_calls", { owner: query.module });
  const { module = query.module, filter } = readableRows(caller);
  const to = query.to ?? clock(Date.now()).slice(0, 10);
  const from = query.from ?? addDays(to, -29);
  if (from > to || addDays(from, MAX_DAYS) <= to) {
    throw new GatewayError("INVALID_REQUEST", `from must be no later than to, and at most ${MAX_DAYS} days before it.`);
  }
  const groups = new Map<string, Tally>();
  const total = createTally();
  // A day at a time, so that other reads get their turn in between.
  for (let day = from; day <= to && day >= from; day = addDays(day, 1)) {
    for (const row of await readDay(store, { ...query, module }, filter, day)) {
      const tally = groups.get(row.key) ?? createTally();
      groups.set(row.key, tally);
      tally.add(row);
      total.add(row);
    }
  }
  const rows = [...groups]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, tally]) => ({ key: key || null, ...tally.figures() }));
  return { group_by: query.group_by, from, to, rows, total: total.figures() };
}

function readDay({ db }: Store, query: UsageQuery, filter: RowFilter | undefined, day: string) {
  const column = COLUMNS[query.group_by];
  const periods =
    query.group_by === "hour"
      ? Array.from({ length: 24 }, (_, hour) => `${day}T${String(hour).padStart(2, "0")}`)
      : [day];
  let select = db
    .selectFrom("usage_totals")
    .select(({ fn, ref }) => [
      ref(column).as("key"),
      "status",
      "latency_bucket",
      fn.sum<number>("calls").as("calls"),
      fn.sum<number>("input_tokens").as("input_tokens"),
      fn.sum<number>("output_tokens").as("output_tokens"),
      fn.sum<number>("cost_usd").as("cost_usd"),
      fn.sum<number>("unpriced_calls").as("unpriced_calls"),
    ])
    .where("grain", "=", query.group_by === "hour" ? "hour" : "day")
    .where("period", "in", periods)
    // A row is left empty when its only event has been replaced.
    .where("calls", ">", 0)
    .groupBy([column, "status", "latency_bucket"]);
  for (const name of ["module", "task_key", "model"] as const) {
    const value = query[name];
    if (value !== undefined) select = select.where(name, "=", value);
  }
  return (filter ? select.where(filter) : select).execute();
}

type Tally = ReturnType<typeof createTally>;

function createTally() {
  const sums = { calls: 0, input_tokens: 0, output_tokens: 0, cost_usd: 0, unpriced_calls: 0 };
  const callsByBucket: number[] = [];
  let errors = 0;
  let timed = 0;
  const percentile = (share: number) => {
    let seen = 0;
    return latencyOfBucket(
      callsByBucket.findIndex((calls = 0) => {
        seen += calls;
        return seen >= share * timed;
      }),
    );
  };
  return {
    add(row: Awaited<ReturnType<typeof readDay>>[number]) {
      for (const name of Object.keys(sums) as (keyof typeof sums)[]) sums[name] += row[name];
      if (row.status === "error" || row.status === "rejected") errors += row.calls;
      if (row.status === "rejected") return;
      timed += row.calls;
      callsByBucket[row.latency_bucket] = (callsByBucket[row.latency_bucket] ?? 0) + row.calls;
    },
    figures: (): UsageFigures => ({
      ...sums,
      cost_usd: Number(sums.cost_usd.toFixed(10)),
      errors,
      error_rate: sums.calls === 0 ? 0 : errors / sums.calls,
      latency_ms: timed === 0 ? null : { p50: percentile(0.5), p95: percentile(0.95), p99: percentile(0.99) },
    }),
  };
}
