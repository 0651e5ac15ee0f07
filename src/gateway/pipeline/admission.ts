import { GatewayError } from "../../platform/errors.js";
import type { RateLimits } from "../limits/rate-limits.js";
import type { CallOrigin } from "./call.js";

export interface Admission {
  /** Runs the work if there is room for it and the caller is within its rate. Nothing ever waits for room. */
  admit<Result>(origin: CallOrigin, work: () => Promise<Result>): Promise<Result>;
  inFlight(): number;
}

export function createAdmission(rateLimits: RateLimits): Admission {
  let inFlight = 0;
  return {
    inFlight: () => inFlight,
    async admit({ caller, snapshot, isCounted }, work) {
      const { max_in_flight } = snapshot.config.limits;
      if (inFlight >= max_in_flight) {
        const message = `The gateway is running its limit of ${max_in_flight} calls (limits.max_in_flight). Try again shortly.`;
        throw new GatewayError("UNAVAILABLE", message, { retry_after_s: 1, retryable: true });
      }
      inFlight++;
      try {
        if (caller.rate_limit && !isCounted) await rateLimits.take(caller);
        return await work();
      } finally {
        inFlight--;
      }
    },
  };
}
