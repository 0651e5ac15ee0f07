import { addOnConflict, bulkInsert, inKeyOrder } from "../../platform/store/bulk-insert.js";
import type { Store } from "../../platform/store/store.js";
import type { UsageTotalRow } from "../../platform/store/tables.js";
import { type CommitStep, signed, UNKNOWN_TASK } from "./event.js";
import { storableAmount, storableCount, storableText } from "./write-calls.js";

const KEYS = ["grain", "period", "module", "task_key", "model", "variant", "status", "latency_bucket"] as const;
const AMOUNTS = ["calls", "input_tokens", "output_tokens", "cost_usd", "unpriced_calls"] as const;
const PERIOD_LENGTHS = [
  ["day", 10],
  ["hour", 13],
] as const;

/** Each bucket is this much wider than the last, which keeps a percentile within 7%. Stored rows depend on it. */
const BUCKET_GROWTH = 1.14;

export function latencyOfBucket(bucket: number): number {
  return bucket === 0 ? 1 : Math.round(BUCKET_GROWTH ** (bucket - 0.5));
}

export function addToUsageTotals({ dialect }: Store): CommitStep {
  const upsert = bulkInsert(
    dialect,
    "usage_totals",
    [...KEYS, ...AMOUNTS],
    addOnConflict("usage_totals", KEYS, AMOUNTS),
  );
  return async (transaction, records, withdrawn) => {
    const rows = new Map<string, UsageTotalRow>();
    for (const [{ event, localTime, isUnknownTask }, sign] of signed(records, withdrawn)) {
      const { module, status, usage, cost_usd } = event;
      // Totals are kept for ever, so a caller must not be able to add rows by inventing keys.
      const task_key = isUnknownTask ? UNKNOWN_TASK : event.task_key;
      const model = storableText(event.model ?? "");
      const variant = storableText(event.variant ?? "");
      const latency_bucket = Math.ceil(
        Math.log(Math.max(1, storableAmount(event.latency_ms))) / Math.log(BUCKET_GROWTH),
      );
      for (const [grain, length] of PERIOD_LENGTHS) {
        const period = localTime.slice(0, length);
        const key = `${period}\n${module}\n${task_key}\n${model}\n${variant}\n${status}\n${latency_bucket}`;
        const row = rows.get(key) ?? {
          grain,
          period,
          module,
          task_key,
          model,
          variant,
          status,
          latency_bucket,
          calls: 0,
          input_tokens: 0,
          output_tokens: 0,
          cost_usd: 0,
          unpriced_calls: 0,
        };
        rows.set(key, row);
        row.calls += sign;
        row.input_tokens += sign * storableCount(usage.input_tokens);
        row.output_tokens += sign * storableCount(usage.output_tokens);
        row.cost_usd += sign * storableAmount(cost_usd ?? 0);
        row.unpriced_calls += cost_usd === null ? sign : 0;
      }
    }
    await upsert(transaction, inKeyOrder(rows));
  };
}
