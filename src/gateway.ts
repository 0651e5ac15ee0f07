import type { Redis } from "ioredis";
import type { Logger } from "pino";
import { createAnswerCache } from "./cache/answer-cache.js";
import { createMemoryShelf, createRedisShelf } from "./cache/shelves.js";
import { type CallLog, createCallLog } from "./calls/call-log.js";
import { createMetrics, type Metrics } from "./calls/metrics.js";
import { deleteOldCalls } from "./calls/retention.js";
import { addToUsageTotals } from "./calls/usage-totals.js";
import { auditSwitches } from "./governance/audit-log.js";
import type { Services } from "./invoke/call.js";
import { createPipeline, type Pipeline } from "./invoke/pipeline.js";
import { createIdempotency, deleteExpiredKeys, type Idempotency } from "./jobs/idempotency.js";
import { createJobs, type Jobs } from "./jobs/jobs.js";
import { openVault, type Vault } from "./jobs/vault.js";
import { createBudgets } from "./limits/budgets.js";
import { createRateLimits, type RateLimits } from "./limits/rate-limits.js";
import { warnOfFailure } from "./logger.js";
import { createMemory, type Memory } from "./memory/memory.js";
import { openSwitches, type Switches } from "./prompts/switches.js";
import { createRouter, type Router } from "./providers/router.js";
import { createReactions } from "./reactions.js";
import { repeat } from "./repeat.js";
import { type Admit, type LiveSnapshot, loadSnapshot } from "./snapshot/live-snapshot.js";
import { watchFolder } from "./snapshot/watch-folder.js";
import { connectRedis } from "./storage/redis.js";
import { openStore, type Store } from "./storage/store.js";
import { createOutbox } from "./webhooks/outbox.js";

const TIDY_MS = 5000;

export interface GatewayOptions {
  dir: string;
  env: NodeJS.ProcessEnv;
  logger: Logger;
  /** Further conditions on every snapshot, such as those of the address that it will be served on. */
  admit?: Admit;
}

/** All the parts, wired together. Routes, workers and commands are thin layers over it. */
export interface Gateway extends Pick<GatewayOptions, "dir" | "env" | "logger"> {
  live: LiveSnapshot;
  pipeline: Pipeline;
  store: Store;
  redis: Redis | undefined;
  callLog: CallLog;
  switches: Switches;
  memory: Memory;
  router: Router;
  rateLimits: RateLimits;
  metrics: Metrics;
  jobs: Jobs;
  idempotency: Idempotency;
  /** Starts hot reloading, and the deleting of what has expired. */
  watch(): Promise<void>;
  /** Runs jobs and delivers webhooks, if there is a Redis. Gives a function that stops early; `close` does too. */
  startWorkers(): Promise<() => Promise<void>>;
  /** Waits for the calls in flight to be recorded, then lets go of everything. */
  close(): Promise<void>;
}

export async function openGateway({
  dir,
  env,
  logger,
  admit = (snapshot) => snapshot,
}: GatewayOptions): Promise<Gateway> {
  const live = loadSnapshot(dir, env, admit);
  const traces = wantsTraces(env) ? await (await import("./calls/traces.js")).startTraces(env) : undefined;
  const store = await openStore({ dir, databaseUrl: env.DATABASE_URL });
  const switches = await openSwitches(store, auditSwitches(store));
  let vault: Vault | undefined;
  const getVault = async () => {
    vault ??= await openVault(store, env);
    return vault;
  };
  // Redis comes last, because its connection would keep alive a process that had failed to start.
  if (env.REDIS_URL) await getVault();
  const redis = env.REDIS_URL ? await connectRedis(env.REDIS_URL, logger) : undefined;
  const queues = redis && (await import("./jobs/queues.js")).openQueues(redis, await getVault());
  const outbox = createOutbox(store, () => (redis ? live.current().config.webhooks : []));

  const metrics = createMetrics({
    callsInFlight: () => pipeline.inFlight(),
    isStoreWritable: () => callLog.isWritable(),
    hasReloadFailed: () => live.failure() !== undefined,
  });
  const reactions = createReactions({ logger, metrics, traces, store, outbox });

  const budgets = createBudgets(store, reactions.onBudgetEvent);
  const callLog = createCallLog(store, [addToUsageTotals(store), outbox.addCalls, budgets.settle], logger);
  const router = createRouter();
  const memory = createMemory({ store, router });
  const rateLimits = createRateLimits(redis);
  const cache: Services["cache"] = createAnswerCache(redis ? createRedisShelf(redis) : createMemoryShelf());
  const pipeline = createPipeline({
    switches,
    memory,
    router,
    cache,
    rateLimits,
    budgets,
    callLog,
    observe: reactions.onCall,
  });
  const jobs = createJobs(pipeline, queues);
  const idempotency = createIdempotency(store, pipeline, getVault);

  const stops: (() => Promise<void>)[] = [];
  const tidy = async () => {
    const { retention_days } = live.current().config.calls;
    await deleteExpiredKeys(store);
    if (retention_days) await deleteOldCalls(store, retention_days);
  };
  const reload = () => {
    const result = live.reload();
    if (result) reactions.onReload(result);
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
    switches,
    memory,
    router,
    rateLimits,
    metrics,
    jobs,
    idempotency,
    async startWorkers() {
      const services = { live, pipeline, callLog, store, env, logger };
      const stop = queues ? (await import("./jobs/workers.js")).startWorkers(services, queues) : async () => undefined;
      stops.push(stop);
      return stop;
    },
    async watch() {
      stops.push(repeat(TIDY_MS, tidy, warnOfFailure(logger, "What has expired was not deleted")));
      stops.push(await watchFolder(dir, reload, warnOfFailure(logger, "The folder cannot be watched")));
      // An edit made while the watcher was starting would otherwise be missed.
      reload();
    },
    async close() {
      await Promise.all([...stops.map((stop) => stop()), idempotency.close()]);
      await pipeline.settled();
      await callLog.close();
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
