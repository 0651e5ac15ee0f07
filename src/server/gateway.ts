import type { Redis } from "ioredis";
import type { Logger } from "pino";
import { REVOCATION_POLL_MS, readRevokedHashes } from "../gateway/auth/revocations.js";
import { createWrongKeyThrottle, type WrongKeyThrottle } from "../gateway/auth/wrong-key-throttle.js";
import { createAnswerCache } from "../gateway/cache/answer-cache.js";
import { createMemoryBackend, createRedisBackend } from "../gateway/cache/backends.js";
import { type CallLog, createCallLog } from "../gateway/calls/call-log.js";
import { createMetrics, type Metrics } from "../gateway/calls/metrics.js";
import { deleteOldCalls } from "../gateway/calls/retention.js";
import { createRunningCalls, type RunningCalls } from "../gateway/calls/running-calls.js";
import { addToUsageTotals } from "../gateway/calls/usage-totals.js";
import { createBatchWriter } from "../gateway/calls/write-calls.js";
import { createIdempotency, deleteExpiredKeys, type Idempotency } from "../gateway/jobs/idempotency.js";
import { createJobs, type Jobs } from "../gateway/jobs/jobs.js";
import { openPayloadCipher, type PayloadCipher } from "../gateway/jobs/payload-cipher.js";
import { createBudgets } from "../gateway/limits/budgets.js";
import { createRateLimits, type RateLimits } from "../gateway/limits/rate-limits.js";
import { createMemory, type Memory } from "../gateway/memory/memory.js";
import type { Services } from "../gateway/pipeline/call.js";
import { createPipeline, type Pipeline } from "../gateway/pipeline/create-pipeline.js";
import { openSwitches, type Switches } from "../gateway/prompts/switches.js";
import { createRouter, type Router } from "../gateway/providers/router.js";
import { type LiveSnapshot, loadSnapshot, type SnapshotCheck } from "../gateway/snapshot/live-snapshot.js";
import { watchFolder } from "../gateway/snapshot/watch-folder.js";
import { createOutbox } from "../gateway/webhooks/outbox.js";
import { auditSwitches } from "../governance/audit/audit-log.js";
import { warnOfFailure } from "../platform/logger.js";
import { repeat } from "../platform/scheduling.js";
import { connectRedis } from "../platform/store/redis.js";
import { openStore, type Store } from "../platform/store/store.js";
import { createListeners } from "./listeners.js";

const DELETE_EXPIRED_MS = 5000;

export interface GatewayOptions {
  dir: string;
  env: NodeJS.ProcessEnv;
  logger: Logger;
  /** Further conditions on every snapshot, such as those of the address that it will be served on. */
  check?: SnapshotCheck;
}

/** All the parts, wired together. Routes, workers and commands are thin layers over it. */
export interface Gateway extends Pick<GatewayOptions, "dir" | "env" | "logger"> {
  live: LiveSnapshot;
  pipeline: Pipeline;
  store: Store;
  redis: Redis | undefined;
  callLog: CallLog;
  runningCalls: RunningCalls;
  switches: Switches;
  memory: Memory;
  router: Router;
  rateLimits: RateLimits;
  throttleWrongKey: WrongKeyThrottle;
  metrics: Metrics;
  jobs: Jobs;
  idempotency: Idempotency;
  /** Starts hot reloading, and the periodic deletion of expired data. */
  watch(): Promise<void>;
  /** Runs jobs and delivers webhooks, if there is a Redis. Gives a function that stops early; `close` does too. */
  startWorkers(): Promise<() => Promise<void>>;
  /** Waits for the calls in flight to be recorded, then closes every connection. */
  close(): Promise<void>;
}

export async function openGateway({ dir, env, logger, check }: GatewayOptions): Promise<Gateway> {
  const live = await loadSnapshot(dir, env, check);
  const traces = wantsTraces(env) ? await (await import("../gateway/calls/traces.js")).startTraces(env) : undefined;
  const store = await openStore({ dir, databaseUrl: env.DATABASE_URL });
  const applyRevocations = async () => live.revokeKeys(await readRevokedHashes(store.db));
  await applyRevocations();
  const switches = await openSwitches(store, auditSwitches(store));
  let cipher: PayloadCipher | undefined;
  const getCipher = async () => {
    cipher ??= await openPayloadCipher(store, env);
    return cipher;
  };
  // Redis comes last, because its connection would keep alive a process that had failed to start.
  if (env.REDIS_URL) await getCipher();
  const redis = env.REDIS_URL ? await connectRedis(env.REDIS_URL, logger) : undefined;
  const queues = redis && (await import("../gateway/jobs/queues.js")).openQueues(redis, await getCipher());
  const outbox = createOutbox(store, () => (redis ? live.current().config.webhooks : []));

  const metrics = createMetrics({
    models: () => live.current().matrix.models.values(),
    tasks: () => live.current().library.byKey.values(),
    callsInFlight: () => pipeline.inFlight(),
    isStoreWritable: () => callLog.isWritable(),
    hasReloadFailed: () => live.failure() !== undefined,
  });
  const listeners = createListeners({ env, logger, metrics, traces, store, outbox });

  const budgets = createBudgets(store, listeners.onBudgetEvent);
  const writer = createBatchWriter(store, [addToUsageTotals(store), outbox.addCalls, budgets.settle]);
  const callLog = createCallLog(writer, logger);
  const runningCalls = createRunningCalls(store, writer, listeners.onInterrupted);
  const router = createRouter();
  const memory = createMemory({ store, router });
  const rateLimits = createRateLimits(redis);
  const cache: Services["cache"] = createAnswerCache(redis ? createRedisBackend(redis) : createMemoryBackend());
  const pipeline = createPipeline({
    switches,
    memory,
    router,
    cache,
    rateLimits,
    budgets,
    callLog,
    runningCalls,
    observe: listeners.onCall,
  });
  const jobs = createJobs(pipeline, queues);
  const idempotency = createIdempotency(store, pipeline, getCipher);

  // While the store is down the keys that were last read stay revoked, and /readyz reports the failure.
  const stops = [repeat(REVOCATION_POLL_MS, applyRevocations, () => undefined)];
  const deleteExpired = async () => {
    const { retention_days } = live.current().config.calls;
    await deleteExpiredKeys(store);
    if (retention_days) await deleteOldCalls(store, retention_days);
  };
  const reload = async () => {
    const result = await live.reload();
    if (result) listeners.onReload(result);
  };

  return {
    dir,
    env,
    logger,
    live,
    pipeline,
    store,
    redis,
    callLog,
    runningCalls,
    switches,
    memory,
    router,
    rateLimits,
    throttleWrongKey: createWrongKeyThrottle(() =>
      logger.warn("Many wrong keys are being tried, so their refusals are delayed"),
    ),
    metrics,
    jobs,
    idempotency,
    async startWorkers() {
      const services = { live, pipeline, callLog, store, env, logger };
      const stop = queues
        ? (await import("../gateway/jobs/workers.js")).startWorkers(services, queues)
        : async () => undefined;
      stops.push(stop);
      return stop;
    },
    async watch() {
      stops.push(repeat(DELETE_EXPIRED_MS, deleteExpired, warnOfFailure(logger, "What has expired was not deleted")));
      stops.push(await watchFolder(dir, reload, warnOfFailure(logger, "The folder cannot be watched")));
      // An edit made while the watcher was starting would otherwise be missed.
      await reload();
    },
    async close() {
      await Promise.all([...stops.map((stop) => stop()), idempotency.close()]);
      await Promise.all([pipeline.settled(), listeners.settled()]);
      await callLog.close();
      await Promise.all([runningCalls.close(), memory.close()]);
      await Promise.all([switches.close(), budgets.close(), router.close(), queues?.close(), traces?.close()]);
      redis?.disconnect();
      await store.db.destroy();
    },
  };
}

function wantsTraces(env: NodeJS.ProcessEnv): boolean {
  if (env.OTEL_SDK_DISABLED === "true" || env.OTEL_TRACES_EXPORTER === "none") return false;
  return Boolean(
    env.OTEL_EXPORTER_OTLP_ENDPOINT || env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT || env.OTEL_TRACES_EXPORTER === "otlp",
  );
}
