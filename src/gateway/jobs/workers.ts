import type { Logger } from "pino";
import { repeat } from "../../platform/repeat.js";
import { patientCopyOf } from "../../platform/store/redis.js";
import type { Store } from "../../platform/store/store.js";
import { deliver } from "../webhooks/deliver.js";
import { relayOutbox } from "../webhooks/outbox.js";
import { createJobRecords } from "./job-records.js";
import type { Queues } from "./queues.js";
import { type JobServices, jobHandler } from "./run-job.js";
import { startWorker, TryAgain } from "./worker.js";

const RELAY_MS = 250;
const DELIVERIES_AT_ONCE = 32;
/** More than the backoff fits into the time for which a delivery is tried. */
const DELIVERY_ATTEMPTS = 100;

interface WorkerServices extends JobServices {
  store: Store;
  env: NodeJS.ProcessEnv;
  logger: Logger;
}

/** Runs queued jobs and delivers webhooks. Gives its stop function. */
export function startWorkers(services: WorkerServices, queues: Queues): () => Promise<void> {
  const { live, store, logger } = services;
  const connection = patientCopyOf(queues.redis);
  const jobs = startWorker(
    queues.jobs,
    { connection, logger, concurrency: live.current().config.jobs.concurrency },
    jobHandler(services, createJobRecords(connection, queues.vault)),
  );
  const webhooks = startWorker(
    queues.webhooks,
    { connection, logger, concurrency: DELIVERIES_AT_ONCE },
    async (job) => {
      if (await deliver(job.id ?? "", live.current().config.webhooks, services)) return "done";
      throw new TryAgain("Not delivered");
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
  // An outage of either server is reported elsewhere, and the rows wait.
  const stopRelay = repeat(RELAY_MS, tick, () => undefined);

  logger.info({ queues: queues.jobs.opts.prefix }, "Working");
  let stopped: Promise<void> | undefined;
  return () => {
    stopped ??= Promise.all([stopRelay(), jobs.close(), webhooks.close()]).then(() => connection.disconnect());
    return stopped;
  };
}
