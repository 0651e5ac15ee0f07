import type { Redis } from "ioredis";
import type { RateLimiterAbstract } from "rate-limiter-flexible";
import { GatewayError } from "../../platform/errors.js";
import type { Caller } from "../auth/caller.js";

export interface RateLimits {
  /** Counts one call, or throws RATE_LIMITED. */
  take(caller: Caller): Promise<void>;
}

/** With Redis, gateways share each count. While Redis is down, each counts for itself. */
export function createRateLimits(redis: Redis | undefined): RateLimits {
  let limiter: Promise<RateLimiterAbstract> | undefined;
  return {
    async take({ name, rate_limit }) {
      if (!rate_limit) return;
      limiter ??= createCounter(redis);
      const { consumedPoints, msBeforeNext } = await (await limiter).consume(name);
      if (consumedPoints <= rate_limit.per_minute) return;
      const wait = Math.max(1, Math.ceil(msBeforeNext / 1000));
      const message = `The key "${name}" is limited to ${rate_limit.per_minute} calls a minute. Try again in ${wait} s.`;
      throw new GatewayError("RATE_LIMITED", message, { retry_after_s: wait });
    },
  };
}

/** It only counts. The limit is applied above, so that a reload changes it without losing the count. */
async function createCounter(redis: Redis | undefined): Promise<RateLimiterAbstract> {
  const { RateLimiterMemory, RateLimiterRedis } = await import("rate-limiter-flexible");
  const options = { points: Number.MAX_SAFE_INTEGER, duration: 60, keyPrefix: "tiergate:rate" };
  const local = new RateLimiterMemory(options);
  if (!redis) return local;
  return new RateLimiterRedis({ ...options, storeClient: redis, rejectIfRedisNotReady: true, insuranceLimiter: local });
}
