import { setTimeout as sleep } from "node:timers/promises";
import { GatewayError } from "../../platform/errors.js";
import { tryParseJson } from "../../platform/json.js";
import type { Shelf } from "./shelves.js";

const POLL_MS = 50;
/** Past this, a call stops waiting for another gateway and asks the vendor itself. */
const LONGEST_WAIT_MS = 60_000;

interface Lookup<Value> {
  key: string;
  ttlSeconds: number;
  signal: AbortSignal | undefined;
  fetch(): Promise<Value>;
  mayKeep(value: Value): Promise<boolean>;
}

export interface AnswerCache<Value> {
  /** Gives the kept value, or that of an identical call in flight, or fetches one. */
  getOrFetch(lookup: Lookup<Value>): Promise<{ value: Value; isHit: boolean }>;
}

export function createAnswerCache<Value>(shelf: Shelf): AnswerCache<Value> {
  const inFlight = new Map<string, Promise<{ value: Value; isHit: boolean }>>();

  const lead = async ({ key, ttlSeconds, signal, fetch, mayKeep }: Lookup<Value>) => {
    const giveUpAt = Date.now() + LONGEST_WAIT_MS;
    let release = await shelf.claim(key);
    try {
      for (;;) {
        const kept = tryParseJson((await shelf.get(key)) ?? "null");
        if (kept) return { value: kept as Value, isHit: true };
        if (release || Date.now() > giveUpAt) break;
        await sleep(POLL_MS, undefined, { signal });
        release = await shelf.claim(key);
      }
      const value = await fetch();
      if (await mayKeep(value)) await shelf.put(key, JSON.stringify(value), ttlSeconds);
      return { value, isHit: false };
    } finally {
      release?.();
    }
  };

  return {
    async getOrFetch(lookup) {
      for (let leader = inFlight.get(lookup.key); leader; leader = inFlight.get(lookup.key)) {
        try {
          const { value } = await leader;
          lookup.signal?.throwIfAborted();
          return { value, isHit: true };
        } catch (error) {
          // A vendor's failure is everyone's. That the first caller left, or met a limit, is not.
          if (error instanceof GatewayError && error.code.startsWith("PROVIDER_")) throw error;
          lookup.signal?.throwIfAborted();
        }
      }
      const leading = lead(lookup).finally(() => inFlight.delete(lookup.key));
      inFlight.set(lookup.key, leading);
      return leading;
    },
  };
}
