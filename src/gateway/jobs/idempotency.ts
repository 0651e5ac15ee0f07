import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { GatewayError } from "../../platform/errors.js";
import { repeat } from "../../platform/scheduling.js";
import type { Store } from "../../platform/store/store.js";
import type { Answer } from "../calls/event.js";
import type { Call } from "../pipeline/call.js";
import type { Pipeline } from "../pipeline/create-pipeline.js";
import type { PayloadCipher } from "./payload-cipher.js";

/** A running call renews its lease on a key, so the key of a gateway that crashed is free again within this time. */
const LEASE_MS = 15_000;
const LONGEST_WAIT_MS = 60_000;

export interface Idempotency {
  /** Runs the call once for its module and key. A repeat waits for the first, and gets its answer. */
  invoke(call: Call, key: string): Promise<{ answer: Answer; isReplay: boolean }>;
  /** Cancels the calls whose callers have disconnected. */
  close(): Promise<void>;
}

export function keyReusedError(): GatewayError {
  return new GatewayError("CONFLICT", "This Idempotency-Key was used with a different request. Send a new key.");
}

export async function deleteExpiredKeys({ db }: Store): Promise<void> {
  const isExpired = ["expires_at", "<", timeFromNow(0)] as const;
  const some = db
    .selectFrom("idempotency_keys")
    .select("id")
    .where(...isExpired)
    .limit(5000);
  await db
    .deleteFrom("idempotency_keys")
    .where("id", "in", some)
    .where(...isExpired)
    .execute();
}

export function createIdempotency(
  { db }: Store,
  pipeline: Pipeline,
  getCipher: () => Promise<PayloadCipher>,
): Idempotency {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const running = new Set<Promise<unknown>>();

  /** Gives the earlier answer, or undefined once this call holds the key. */
  const claim = async (call: Call, id: string, cipher: PayloadCipher): Promise<Answer | undefined> => {
    const fingerprint = cipher.digest([id, call.request]);
    const giveUpAt = Date.now() + LONGEST_WAIT_MS;
    for (let pause = 25; Date.now() < giveUpAt; pause = Math.min(pause * 2, 500)) {
      const row = { id, fingerprint, call_id: call.id, answer: null, expires_at: timeFromNow(LEASE_MS) };
      const isOurs = await db
        .insertInto("idempotency_keys")
        .values(row)
        .onConflict((on) => on.column("id").doUpdateSet(row).where("idempotency_keys.expires_at", "<", timeFromNow(0)))
        .returning("id")
        .executeTakeFirst();
      if (isOurs) return undefined;
      const first = await db.selectFrom("idempotency_keys").selectAll().where("id", "=", id).executeTakeFirst();
      if (first && first.fingerprint !== fingerprint) throw keyReusedError();
      const answer = first?.answer && cipher.decrypt<Answer>(first.answer, id);
      if (answer) return answer;
      await sleep(pause, undefined, { signal: call.signal });
    }
    const message = "The first request with this Idempotency-Key is still running. Try again shortly.";
    throw new GatewayError("CONFLICT", message, { retry_after_s: 1, retryable: true });
  };

  /** If the store fails here the caller still gets the outcome, and the lease expires. */
  const runAndStore = async (call: Call, id: string, cipher: PayloadCipher): Promise<Answer> => {
    const ignore = () => undefined;
    const lease = db.updateTable("idempotency_keys").where("id", "=", id).where("call_id", "=", call.id);
    const stopRenewing = repeat(LEASE_MS / 3, () => lease.set({ expires_at: timeFromNow(LEASE_MS) }).execute(), ignore);
    try {
      // A caller that gave up waiting is expected back with the same key, so its disconnecting does not cancel the call.
      const answer = await pipeline.invoke({ ...call, signal: closing.signal }).finally(stopRenewing);
      const expires_at = timeFromNow(call.snapshot.config.jobs.ttl_seconds * 1000);
      await lease
        .set({ answer: cipher.encrypt(answer, id), expires_at })
        .execute()
        .catch(ignore);
      return answer;
    } catch (error) {
      await db
        .deleteFrom("idempotency_keys")
        .where("id", "=", id)
        .where("call_id", "=", call.id)
        .execute()
        .catch(ignore);
      throw error;
    }
  };

  const invoke: Idempotency["invoke"] = async (call, key) => {
    const refuse = async (fault: unknown) => Promise.reject(await pipeline.reject(call, call.request.task_key, fault));
    const cipher = await getCipher().catch(refuse);
    const id = cipher.digest(["invoke", call.caller.name, key]);
    const earlier = await claim(call, id, cipher).catch(refuse);
    return { answer: earlier ?? (await runAndStore(call, id, cipher)), isReplay: earlier !== undefined };
  };

  return {
    invoke(call, key) {
      const outcome = invoke(call, key).finally(() => running.delete(outcome));
      running.add(outcome);
      return outcome;
    },
    async close() {
      closing.abort();
      await Promise.allSettled(running);
    },
  };
}

function timeFromNow(ms: number): string {
  return new Date(Date.now() + ms).toISOString();
}
