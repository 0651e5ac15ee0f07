import { createCallLog } from "../../../src/gateway/calls/call-log.js";
import { newCallId } from "../../../src/gateway/calls/event.js";
import { addToUsageTotals } from "../../../src/gateway/calls/usage-totals.js";
import { createBatchWriter } from "../../../src/gateway/calls/write-calls.js";
import { noUsage } from "../../../src/gateway/providers/usage.js";
import { createZonedClock } from "../../../src/platform/config/zoned-clock.js";
import { createLogger } from "../../../src/platform/logger.js";

export const clock = createZonedClock("Australia/Sydney");

/** A finished call with these fields, ready for the log. */
export function recordOf({ time = new Date().toISOString(), ...fields } = {}) {
  const event = {
    event_type: "LLM_CALL",
    id: newCallId(Date.parse(time)),
    time,
    module: "app",
    task_key: "a.b.v1",
    variant: "default",
    status: "ok",
    error_code: null,
    provider: "fake",
    model: "mini",
    text: "OK",
    usage: { ...noUsage(), input_tokens: 10, output_tokens: 5 },
    cost_usd: 0.5,
    latency_ms: 100,
    attempts: [],
    ...fields,
  };
  return { event, localTime: clock(Date.parse(time)), pinnedKey: "a.b.v1.0", budgets: [] };
}

/** Logs one call for each set of fields, and gives the events. */
export async function logCalls(store, calls) {
  const log = createCallLog(
    createBatchWriter(store, [addToUsageTotals(store)]),
    createLogger({ LOG_LEVEL: "silent" }, process.stderr),
  );
  const records = calls.map(recordOf);
  await Promise.all(records.map(log.record));
  return records.map(({ event }) => event);
}
