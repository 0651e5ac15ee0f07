import { setTimeout as sleep } from "node:timers/promises";
import { GatewayError } from "../../platform/errors.js";
import { tryParseJson } from "../../platform/json.js";
import type { CacheBackend } from "./backends.js";

const POLL_MS = 50;
/** Past this, a call stops waiting for another gateway and asks the vendor itself. */
const LONGEST_WAIT_MS = 60_000;

interface Lookup<Value> {
  key: string;
  ttlSeconds: number;
  signal: AbortSignal | undefined;
  fetch(): Promise<Value>;
  isCacheable(value: Value): Promise<boolean>;
}

export interface AnswerCache<Value> {
  /** Gives the cached value, or that of an identical call in flight, or fetches one. */
  getOrFetch(lookup: Lookup<Value>): Promise<{ value: Value; isHit: boolean }>;
}

export function createAnswerCache<Value>(backend: CacheBackend): AnswerCache<Value> {
  const inFlight = new Map<string, Promise<{ value: Value; isHit: boolean }>>();

  /** The lock makes gateways that share a backend fetch each answer only once. */
  const fetchOnce = async ({ key, ttlSeconds, signal, fetch, isCacheable }: Lookup<Value>) => {
    const giveUpAt = Date.now() + LONGEST_WAIT_MS;
    let release = await backend.tryLock(key);
    try {
      for (;;) {
        const cached = tryParseJson((await backend.get(key)) ?? "null");
        if (cached) return { value: cached as Value, isHit: true };
        if (release || Date.now() > giveUpAt) break;
        await sleep(POLL_MS, undefined, { signal });
        release = await backend.tryLock(key);
      }
      const value = await fetch();
      if (await isCacheable(value)) await backend.put(key, JSON.stringify(value), ttlSeconds);
      return { value, isHit: false };
    } finally {
      release?.();
    }
  };

  return {
    async getOrFetch(lookup) {
      for (let earlier = inFlight.get(lookup.key); earlier; earlier = inFlight.get(lookup.key)) {
        try {
          const { value } = await earlier;
          lookup.signal?.throwIfAborted();
          return { value, isHit: true };
        } catch (error) {
          // A vendor's failure would be the same for this call. The first call's cancellation or limit would not.
          if (error instanceof GatewayError && error.code.startsWith("PROVIDER_")) throw error;
          lookup.signal?.throwIfAborted();
        }
      }
      const fetching = fetchOnce(lookup).finally(() => inFlight.delete(lookup.key));
      inFlight.set(lookup.key, fetching);
      return fetching;
    },
  };
}
