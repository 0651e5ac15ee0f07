import { toGatewayError } from "../../platform/errors.js";
import type { CallLog } from "../calls/call-log.js";
import { newCallId } from "../calls/event.js";
import type { Pipeline } from "../pipeline/create-pipeline.js";
import type { LiveSnapshot } from "../snapshot/live-snapshot.js";
import type { JobOutcome, JobRecords } from "./job-records.js";
import { type Handler, TryAgain } from "./worker.js";

export interface JobServices {
  live: LiveSnapshot;
  pipeline: Pipeline;
  callLog: CallLog;
}

/** Each attempt is a call of its own, under the prompts, rights and budget of that moment. */
export function jobHandler({ live, pipeline, callLog }: JobServices, records: JobRecords): Handler {
  return async ({ id = "", attemptsMade, opts }, signal) => {
    const order = await records.order(id);
    if (!order) return "done";
    const snapshot = live.current();
    if (!callLog.isWritable() || pipeline.inFlight() >= snapshot.config.limits.max_in_flight) return "later";

    const { module, request, traceparent } = order;
    // A key that has been revoked has no roles, so the pipeline refuses the call and records that.
    const caller = snapshot.keyring.byName(module) ?? { name: module, roles: [], tasks: [] };
    const call = { id: newCallId(), caller, snapshot, signal, traceparent, request, skipsRateLimit: true };
    let outcome: JobOutcome;
    try {
      outcome = { result: await pipeline.invoke(call), error: null };
    } catch (fault) {
      const { code, message, details } = toGatewayError(fault);
      // What holds up the gateway itself does not count against the job.
      if (signal.aborted || !callLog.isWritable() || (code === "BUDGET_EXCEEDED" && details.retryable)) return "later";
      if (details.retryable && attemptsMade + 1 < (opts.attempts ?? 1))
        throw new TryAgain(code, Number(details.retry_after_s ?? 0) * 1000);
      outcome = { result: null, error: { code, message, details, request_id: call.id } };
    }
    await records.finish(id, outcome, snapshot.config.jobs.ttl_seconds);
    return "done";
  };
}
