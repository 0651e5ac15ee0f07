import type { Redis } from "ioredis";
import type { ErrorCode } from "../../platform/errors.js";
import type { Answer } from "../calls/event.js";
import type { InvokeRequest } from "../pipeline/request.js";
import type { PayloadCipher } from "./payload-cipher.js";

// The field "order" holds the input. Jobs that are already queued use that name.
const CREATE = `if redis.call("exists", KEYS[1]) == 1 then return 0 end
  redis.call("hset", KEYS[1], "module", ARGV[1], "fingerprint", ARGV[2], "order", ARGV[3])
  return redis.call("expire", KEYS[1], ARGV[4])`;
// Only the first outcome counts, in case a job that was thought lost finishes as well as its second run.
const FINISH = `if redis.call("hdel", KEYS[1], "order") == 0 then return 0 end
  redis.call("hset", KEYS[1], "outcome", ARGV[1])
  return redis.call("expire", KEYS[1], ARGV[2])`;

export interface JobInput {
  module: string;
  request: InvokeRequest;
  traceparent: string | undefined;
}

export interface JobOutcome {
  result: Answer | null;
  error: { code: ErrorCode; message: string; details: Record<string, unknown>; request_id: string } | null;
}

export type JobRecords = ReturnType<typeof createJobRecords>;

/** A job's input and outcome are in a Redis hash, and the queue has only its id, because a queued job cannot expire. */
export function createJobRecords(redis: Redis, cipher: PayloadCipher) {
  const keyOf = (id: string) => `tiergate:job:${id}`;
  return {
    /** Gives false if the job already exists. */
    async create(id: string, input: JobInput, fingerprint: string, ttlSeconds: number): Promise<boolean> {
      const fields = [input.module, fingerprint, cipher.encrypt(input, `order:${id}`)];
      return (await redis.eval(CREATE, 1, keyOf(id), ...fields, ttlSeconds)) === 1;
    },

    /** Leaves out the input, which may be megabytes. */
    async read(id: string) {
      const [module, fingerprint, ciphertext] = await redis.hmget(keyOf(id), "module", "fingerprint", "outcome");
      const outcome = ciphertext ? cipher.decrypt<JobOutcome>(ciphertext, `outcome:${id}`) : null;
      return module && outcome !== undefined ? { module, fingerprint, outcome } : undefined;
    },

    /** Undefined once the job has ended or expired. */
    async input(id: string): Promise<JobInput | undefined> {
      const ciphertext = await redis.hget(keyOf(id), "order");
      return ciphertext ? cipher.decrypt<JobInput>(ciphertext, `order:${id}`) : undefined;
    },

    async finish(id: string, outcome: JobOutcome, ttlSeconds: number): Promise<void> {
      await redis.eval(FINISH, 1, keyOf(id), cipher.encrypt(outcome, `outcome:${id}`), ttlSeconds);
    },
  };
}
