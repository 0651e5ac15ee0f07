import type { Redis } from "ioredis";
import { LRUCache } from "lru-cache";

const MEMORY_CHARACTERS = 32 * 1024 * 1024;
/** If the gateway that claimed a key dies, the others go on after this. */
const CLAIM_MS = 15_000;

/** Where cached answers are kept. No method fails: a shelf that is away is an empty one. */
export interface Shelf {
  get(key: string): Promise<string | undefined>;
  put(key: string, value: string, ttlSeconds: number): Promise<void>;
  /** Gives the function that ends the claim, or undefined while another gateway is fetching this answer. */
  claim(key: string): Promise<(() => void) | undefined>;
}

export function createMemoryShelf(): Shelf {
  const entries = new LRUCache<string, string>({
    maxSize: MEMORY_CHARACTERS,
    sizeCalculation: (value) => value.length + 200,
  });
  return {
    get: async (key) => entries.get(key),
    put: async (key, value, ttlSeconds) => void entries.set(key, value, { ttl: ttlSeconds * 1000 }),
    claim: async () => () => undefined,
  };
}

export function createRedisShelf(redis: Redis): Shelf {
  const ignore = () => undefined;
  return {
    get: (key) => redis.get(`tiergate:cache:${key}`).then((value) => value ?? undefined, ignore),
    put: (key, value, ttlSeconds) => redis.set(`tiergate:cache:${key}`, value, "EX", ttlSeconds).then(ignore, ignore),
    async claim(key) {
      const name = `tiergate:fetching:${key}`;
      if ((await redis.set(name, "1", "PX", CLAIM_MS, "NX").catch(ignore)) === null) return undefined;
      const renewal = setInterval(() => redis.pexpire(name, CLAIM_MS).catch(ignore), CLAIM_MS / 3);
      return () => {
        clearInterval(renewal);
        redis.del(name).catch(ignore);
      };
    },
  };
}
