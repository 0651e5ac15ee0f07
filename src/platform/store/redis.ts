import type { Redis } from "ioredis";
import type { Logger } from "pino";

/**
 * Commands fail at once while Redis is down, so that no call waits for it, and the connection keeps reconnecting. A
 * gateway starts whether or not Redis is up.
 */
export async function connectRedis(url: string, logger: Logger): Promise<Redis> {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
    throw new Error("REDIS_URL must be an address such as redis://localhost:6379.");
  const { Redis } = await import("ioredis");
  const redis = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    commandTimeout: 1000,
    connectTimeout: 2000,
    socketTimeout: 3000,
    retryStrategy: (attempt) => Math.min(attempt * 100, 1000),
  });
  let isReported = false;
  redis.on("error", (error: NodeJS.ErrnoException) => {
    if (!isReported) logger.error({ cause: error.code ?? error.message }, "Redis (REDIS_URL) cannot be reached");
    isReported = true;
  });
  redis.on("ready", () => {
    if (isReported) logger.info("Redis is back");
    isReported = false;
  });
  await redis.connect().catch(() => undefined);
  return redis;
}

/** A worker's connection, whose commands wait for Redis to come back. */
export function blockingCopyOf(redis: Redis): Redis {
  const waiting = { enableOfflineQueue: true, maxRetriesPerRequest: null, commandTimeout: undefined };
  // BullMQ blocks for up to 10 s, so only a longer silence means a dead connection. The original reports outages.
  return redis.duplicate({ ...waiting, lazyConnect: false, socketTimeout: 15_000 }).on("error", () => undefined);
}
