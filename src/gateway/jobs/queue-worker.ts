import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { DelayedError, type Job, type Queue, Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { Logger } from "pino";
import { DRAIN_MS } from "../../platform/scheduling.js";

/** A running worker renews its locks, so the job of one that was killed is taken up again soon after this. */
const LOCK_MS = 10_000;
const LONGEST_BACKOFF_MS = 60 * 60_000;

/** Ends an attempt that may be made again. BullMQ stores the message, so it must hold nothing personal. */
export class RetryableJobError extends Error {
  constructor(
    message: string,
    readonly notBeforeMs = 0,
  ) {
    super(message);
  }
}

/** `later` puts the job back without using up an attempt. The signal aborts when a stopping worker can wait no more. */
export type JobHandler = (job: Job, signal: AbortSignal) => Promise<"done" | "later">;

export interface QueueWorker {
  setConcurrency(concurrency: number): void;
  /** Takes no more jobs and lets the active ones finish. It ends in time even while Redis is down. */
  close(): Promise<void>;
}

export function startWorker(
  queue: Queue,
  { connection, concurrency, logger }: { connection: Redis; concurrency: number; logger: Logger },
  handle: JobHandler,
): QueueWorker {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const active = new Set<Promise<void>>();

  const run = async (job: Job, token: string | undefined) => {
    if (!worker.isPaused() && (await handle(job, stopping.signal)) === "done") return;
    await job.moveToDelayed(Date.now() + 1000 + Math.random() * 1000, token);
    throw new DelayedError();
  };
  const track = (job: Job, token: string | undefined) => {
    const running = run(job, token).finally(() => active.delete(running));
    active.add(running);
    return running;
  };
  const worker: Worker = new Worker(queue.name, track, {
    connection,
    concurrency,
    prefix: queue.opts.prefix,
    settings: { backoffStrategy },
    lockDuration: LOCK_MS,
    lockRenewTime: LOCK_MS / 4,
    stalledInterval: LOCK_MS / 4,
    maxStalledCount: 5,
    runRetryDelay: 1000,
  });
  worker.on("error", (error) => {
    if (connection.status === "ready" && !worker.isPaused())
      logger.warn({ queue: queue.name, cause: error.message }, "A worker met a fault");
  });
  const waitAtMost = (ms: number, work: Promise<unknown>) => Promise.race([work, sleep(ms, undefined, { ref: false })]);

  return {
    setConcurrency(wanted) {
      worker.concurrency = wanted;
    },
    async close() {
      await worker.pause(true);
      await waitAtMost(DRAIN_MS, Promise.allSettled(active));
      stopping.abort();
      await waitAtMost(1000, Promise.allSettled(active));
      // Redis answers in order, so by this reply the last jobs have been marked as done.
      await new Promise(setImmediate);
      await waitAtMost(1000, Promise.allSettled([connection.ping()]));
      // BullMQ's own graceful close would wait for Redis for ever.
      await worker.close(true);
    },
  };
}

function backoffStrategy(attemptsMade: number, _type?: string, error?: Error): number {
  const backoff = Math.min(1000 * 2 ** (attemptsMade - 1), LONGEST_BACKOFF_MS) * (1 + Math.random() / 4);
  return Math.round(Math.max(backoff, error instanceof RetryableJobError ? error.notBeforeMs : 0));
}
