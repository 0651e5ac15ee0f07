import type { Model } from "./model.js";
import type { VendorFault } from "./vendor-fault.js";

export type BreakerState = "closed" | "open" | "half_open";
export type Breaker = ReturnType<typeof createBreaker>;

/** Takes a failing model out of use for a while, then lets one request through to see whether it is back. */
export function createBreaker() {
  let failures = 0;
  let opened: { until: number; cause: VendorFault } | undefined;
  let trialUntil = 0;

  return {
    state(): BreakerState {
      if (!opened) return "closed";
      return performance.now() < opened.until ? "open" : "half_open";
    },

    /** Undefined when a request may go; otherwise why not, and for how long. */
    refusal({ settings }: Model): { cause: VendorFault; waitMs: number } | undefined {
      if (!opened) return undefined;
      const now = performance.now();
      if (now < opened.until || now < trialUntil) return { cause: opened.cause, waitMs: opened.until - now };
      trialUntil = now + settings.deadlines.attempt_ms;
      return undefined;
    },

    succeeded(): void {
      failures = 0;
      opened = undefined;
    },

    /** Without a fault to blame the model for, the request showed nothing, and the next may be the trial. */
    failed({ settings }: Model, fault?: VendorFault): void {
      trialUntil = 0;
      if (!fault?.blamed || ++failures < settings.breaker.failures) return;
      opened = { until: performance.now() + settings.breaker.cooldown_ms, cause: fault };
    },
  };
}
