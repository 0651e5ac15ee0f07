import type { Redis } from "ioredis";
import type { ErrorCode } from "../../platform/errors.js";
import type { Answer } from "../calls/event.js";
import type { InvokeRequest } from "../pipeline/request.js";
import type { Vault } from "./vault.js";

const CREATE = `if redis.call("exists", KEYS[1]) == 1 then return 0 end
  redis.call("hset", KEYS[1], "module", ARGV[1], "fingerprint", ARGV[2], "order", ARGV[3])
  return redis.call("expire", KEYS[1], ARGV[4])`;
// Only the first outcome counts, should a job that was thought lost finish as well as its second run.
const FINISH = `if redis.call("hdel", KEYS[1], "order") == 0 then return 0 end
  redis.call("hset", KEYS[1], "outcome", ARGV[1])
  return redis.call("expire", KEYS[1], ARGV[2])`;

export interface JobOrder {
  module: string;
  request: InvokeRequest;
  traceparent: string | undefined;
}

export interface JobOutcome {
  result: Answer | null;
  error: { code: ErrorCode; message: string; details: Record<string, unknown>; request_id: string } | null;
}

export type JobRecords = ReturnType<typeof createJobRecords>;

/** What a job holds lies beside the queue, which has only its id, because Redis can expire a key but not a job. */
export function createJobRecords(redis: Redis, vault: Vault) {
  const keyOf = (id: string) => `tiergate:job:${id}`;
  return {
    /** Gives false if the job already exists. */
    async create(id: string, order: JobOrder, fingerprint: string, ttlSeconds: number): Promise<boolean> {
      const fields = [order.module, fingerprint, vault.seal(order, `order:${id}`)];
      return (await redis.eval(CREATE, 1, keyOf(id), ...fields, ttlSeconds)) === 1;
    },

    /** Leaves out the order, which may be megabytes. */
    async read(id: string) {
      const [module, fingerprint, sealed] = await redis.hmget(keyOf(id), "module", "fingerprint", "outcome");
      const outcome = sealed ? vault.unseal<JobOutcome>(sealed, `outcome:${id}`) : null;
      return module && outcome !== undefined ? { module, fingerprint, outcome } : undefined;
    },

    /** Undefined once the job has ended or expired. */
    async order(id: string): Promise<JobOrder | undefined> {
      const sealed = await redis.hget(keyOf(id), "order");
      return sealed ? vault.unseal<JobOrder>(sealed, `order:${id}`) : undefined;
    },

    async finish(id: string, outcome: JobOutcome, ttlSeconds: number): Promise<void> {
      await redis.eval(FINISH, 1, keyOf(id), vault.seal(outcome, `outcome:${id}`), ttlSeconds);
    },
  };
}
