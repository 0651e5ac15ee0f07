import { GatewayError } from "../../../platform/errors.js";
import { callLogUnavailable } from "../../calls/call-log.js";
import type { CallOrigin, Runtime, Work } from "../call.js";

/** One of the places that `limits.max_in_flight` allows. */
export interface Slot {
  release(): void;
}

export interface Capacity {
  /** Throws UNAVAILABLE when every slot is taken. Nothing ever waits for one. */
  take(limit: number): Slot;
  inFlight(): number;
}

/** Takes a slot, if there is one, the caller is within its rate, and a call's event could be written. */
export async function admit(
  { caller, snapshot, skipsRateLimit }: CallOrigin,
  work: Work,
  { capacity, rateLimits, callLog }: Runtime,
): Promise<Slot> {
  const slot = capacity.take(snapshot.config.limits.max_in_flight);
  try {
    if (caller.rate_limit && !skipsRateLimit) await rateLimits.take(caller);
    if (work === "call" && !callLog.isWritable()) throw callLogUnavailable();
    return slot;
  } catch (fault) {
    slot.release();
    throw fault;
  }
}

export function createCapacity(): Capacity {
  let inFlight = 0;
  const slot = { release: () => void inFlight-- };
  return {
    inFlight: () => inFlight,
    take(limit) {
      if (inFlight >= limit) {
        const message = `The gateway is running its limit of ${limit} calls (limits.max_in_flight). Try again shortly.`;
        throw new GatewayError("UNAVAILABLE", message, { retry_after_s: 1, retryable: true });
      }
      inFlight++;
      return slot;
    },
  };
}
