import type { Model } from "./model.js";
import type { VendorFault } from "./vendor-fault.js";

export type BreakerState = "closed" | "open" | "half_open";
export type Breaker = ReturnType<typeof createBreaker>;

/** Takes a failing model out of use for a while, then lets one request through to see whether it is back. */
export function createBreaker() {
  let failures = 0;
  let opened: { until: number; cause: VendorFault } | undefined;
  let probeUntil = 0;

  return {
    state(): BreakerState {
      if (!opened) return "closed";
      return performance.now() < opened.until ? "open" : "half_open";
    },

    /** Undefined when a request may go. Otherwise, the fault that opened the breaker and the time left to wait. */
    tryAcquire({ settings }: Model): { cause: VendorFault; waitMs: number } | undefined {
      if (!opened) return undefined;
      const now = performance.now();
      if (now < opened.until || now < probeUntil) return { cause: opened.cause, waitMs: opened.until - now };
      probeUntil = now + settings.deadlines.attempt_ms;
      return undefined;
    },

    succeeded(): void {
      failures = 0;
      opened = undefined;
    },

    /** A failure that is not the model's, such as a cancellation, is not counted, and the next request may probe. */
    failed({ settings }: Model, fault?: VendorFault): void {
      probeUntil = 0;
      if (!fault?.tripsBreaker || ++failures < settings.breaker.failures) return;
      opened = { until: performance.now() + settings.breaker.cooldown_ms, cause: fault };
    },
  };
}
