import { z } from "zod";
import type { ZonedClock } from "../../platform/config/zoned-clock.js";
import type { Store } from "../../platform/store/store.js";
import type { Caller } from "../auth/caller.js";
import type { Task } from "../prompts/template.js";
import { reportUsage, type UsageQuery } from "./usage.js";

export const variantSplitSchema = z.object({
  task_key: z.string(),
  from: z.string(),
  to: z.string(),
  variants: z.array(
    z.object({
      name: z.string(),
      intended_percent: z.number(),
      observed_percent: z.number().nullable(),
      calls: z.number(),
      errors: z.number(),
      cost_usd: z.number(),
      latency_ms: z.object({ p50: z.number(), p95: z.number(), p99: z.number() }).nullable(),
    }),
  ),
});

export type VariantSplit = z.output<typeof variantSplitSchema>;

/** The split that a task's weights intend, beside the one that its calls got. */
export async function variantSplit(
  store: Store,
  caller: Caller,
  task: Task,
  range: Pick<UsageQuery, "from" | "to">,
  clock: ZonedClock,
): Promise<VariantSplit> {
  const { from, to, rows } = await reportUsage(
    store,
    caller,
    { ...range, group_by: "variant", task_key: task.key },
    clock,
  );
  const total = rows.reduce((sum, { key, calls }) => sum + (key === null ? 0 : calls), 0);
  const names = new Set([...task.variants.map(({ name }) => name), ...rows.flatMap(({ key }) => key ?? [])]);
  const variants = [...names].map((name) => {
    const { calls = 0, errors = 0, cost_usd = 0, latency_ms = null } = rows.find(({ key }) => key === name) ?? {};
    const intended_percent = task.variants.find((variant) => variant.name === name)?.weight ?? 0;
    const observed_percent = total === 0 ? null : Math.round((calls / total) * 1000) / 10;
    return { name, intended_percent, observed_percent, calls, errors, cost_usd, latency_ms };
  });
  return { task_key: task.key, from, to, variants };
}
