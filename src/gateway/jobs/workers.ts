import type { Logger } from "pino";
import { toGatewayError } from "../../platform/errors.js";
import { repeat } from "../../platform/scheduling.js";
import { blockingCopyOf } from "../../platform/store/redis.js";
import type { Store } from "../../platform/store/store.js";
import type { CallLog } from "../calls/call-log.js";
import { newCallId } from "../calls/event.js";
import type { Pipeline } from "../pipeline/create-pipeline.js";
import type { LiveSnapshot } from "../snapshot/live-snapshot.js";
import { deliver } from "../webhooks/deliver.js";
import { relayOutbox } from "../webhooks/outbox.js";
import type { JobOutcome, JobRecords } from "./job-records.js";
import { createJobRecords } from "./job-records.js";
import type { JobHandler } from "./queue-worker.js";
import { RetryableJobError, startWorker } from "./queue-worker.js";
import type { Queues } from "./queues.js";

const RELAY_MS = 250;
const DELIVERIES_AT_ONCE = 32;
/** High enough that a delivery is given up by its age, in `deliver`, and never by this count. */
const DELIVERY_ATTEMPTS = 100;

interface WorkerServices {
  live: LiveSnapshot;
  pipeline: Pipeline;
  callLog: CallLog;
  store: Store;
  env: NodeJS.ProcessEnv;
  logger: Logger;
}

/** Runs queued jobs and delivers webhooks. Gives its stop function. */
export function startWorkers(services: WorkerServices, queues: Queues): () => Promise<void> {
  const { live, store, logger } = services;
  const connection = blockingCopyOf(queues.redis);
  const jobs = startWorker(
    queues.jobs,
    { connection, logger, concurrency: live.current().config.jobs.concurrency },
    jobHandler(services, createJobRecords(connection, queues.cipher)),
  );
  const webhooks = startWorker(
    queues.webhooks,
    { connection, logger, concurrency: DELIVERIES_AT_ONCE },
    async (job) => {
      if (await deliver(job.id ?? "", live.current().config.webhooks, services)) return "done";
      throw new RetryableJobError("Not delivered");
    },
  );

  const enqueue = (ids: readonly string[]) =>
    queues.webhooks.addBulk(
      ids.map((jobId) => ({ name: "event", data: {}, opts: { jobId, attempts: DELIVERY_ATTEMPTS } })),
    );
  const tick = async () => {
    jobs.setConcurrency(live.current().config.jobs.concurrency);
    await relayOutbox(store, enqueue);
  };
  // An outage of Redis or the store is logged elsewhere, and the outbox keeps its rows until it ends.
  const stopRelay = repeat(RELAY_MS, tick, () => undefined);

  logger.info({ queues: queues.jobs.opts.prefix }, "Working");
  let stopped: Promise<void> | undefined;
  return () => {
    stopped ??= Promise.all([stopRelay(), jobs.close(), webhooks.close()]).then(() => connection.disconnect());
    return stopped;
  };
}

/** Each attempt is a call of its own, under the prompts, rights and budget of that moment. */
function jobHandler({ live, pipeline, callLog }: WorkerServices, records: JobRecords): JobHandler {
  return async ({ id = "", attemptsMade, opts }, signal) => {
    const input = await records.input(id);
    if (!input) return "done";
    const snapshot = live.current();
    if (!callLog.isWritable() || pipeline.inFlight() >= snapshot.config.limits.max_in_flight) return "later";

    const { module, request, traceparent } = input;
    // A key that has been revoked has no roles, so the pipeline refuses the call and records that.
    const caller = snapshot.keyring.byName(module) ?? { name: module, roles: [], tasks: [] };
    const call = { id: newCallId(), caller, snapshot, signal, traceparent, request, skipsRateLimit: true };
    let outcome: JobOutcome;
    try {
      outcome = { result: await pipeline.invoke(call), error: null };
    } catch (fault) {
      const { code, message, details } = toGatewayError(fault);
      // A stopping worker, an unwritable log or a busy budget does not use up one of the job's attempts.
      if (signal.aborted || !callLog.isWritable() || (code === "BUDGET_EXCEEDED" && details.retryable)) return "later";
      if (details.retryable && attemptsMade + 1 < (opts.attempts ?? 1))
        throw new RetryableJobError(code, Number(details.retry_after_s ?? 0) * 1000);
      outcome = { result: null, error: { code, message, details, request_id: call.id } };
    }
    await records.finish(id, outcome, snapshot.config.jobs.ttl_seconds);
    return "done";
  };
}
