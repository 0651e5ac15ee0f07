import type { Redis } from "ioredis";
import type { Logger } from "pino";

/**
 * A connection that fails at once while Redis is away, so that no call waits for it, and that keeps trying to
 * come back. A gateway starts whether or not Redis is there yet.
 */
export async function connectRedis(url: string, logger: Logger): Promise<Redis> {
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
