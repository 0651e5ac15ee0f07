import type { Redis } from "ioredis";
import { LRUCache } from "lru-cache";

const MEMORY_CHARACTERS = 32 * 1024 * 1024;
/** If the gateway that holds a lock dies, the others stop waiting for it after this. */
const LOCK_MS = 15_000;

/** Where cached answers are kept. No method throws: a Redis failure counts as a cache miss. */
export interface CacheBackend {
  get(key: string): Promise<string | undefined>;
  put(key: string, value: string, ttlSeconds: number): Promise<void>;
  /** Gives the function that releases the lock, or undefined while another gateway is fetching this answer. */
  tryLock(key: string): Promise<(() => void) | undefined>;
}

export function createMemoryBackend(): CacheBackend {
  const entries = new LRUCache<string, string>({
    maxSize: MEMORY_CHARACTERS,
    sizeCalculation: (value) => value.length + 200,
  });
  return {
    get: async (key) => entries.get(key),
    put: async (key, value, ttlSeconds) => void entries.set(key, value, { ttl: ttlSeconds * 1000 }),
    tryLock: async () => () => undefined,
  };
}

export function createRedisBackend(redis: Redis): CacheBackend {
  const ignore = () => undefined;
  return {
    get: (key) => redis.get(`tiergate:cache:${key}`).then((value) => value ?? undefined, ignore),
    put: (key, value, ttlSeconds) => redis.set(`tiergate:cache:${key}`, value, "EX", ttlSeconds).then(ignore, ignore),
    async tryLock(key) {
      const name = `tiergate:fetching:${key}`;
      if ((await redis.set(name, "1", "PX", LOCK_MS, "NX").catch(ignore)) === null) return undefined;
      const renewal = setInterval(() => redis.pexpire(name, LOCK_MS).catch(ignore), LOCK_MS / 3);
      return () => {
        clearInterval(renewal);
        redis.del(name).catch(ignore);
      };
    },
  };
}
