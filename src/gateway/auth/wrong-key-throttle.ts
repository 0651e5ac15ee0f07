import { setTimeout as sleep } from "node:timers/promises";
import { GatewayError } from "../../platform/errors.js";

const FREE_ATTEMPTS = 10;
const FORGET_ONE_EVERY_MS = 6000;
const DELAY_STEP_MS = 100;
const MAX_DELAY_MS = 2000;
const MAX_COUNT = FREE_ATTEMPTS + MAX_DELAY_MS / DELAY_STEP_MS;
/** Each delayed refusal holds a connection open, so their number is capped. */
const MAX_WAITING = 32;

/** Called for each wrong key. Resolves when the refusal may be sent, or throws RATE_LIMITED if too many are waiting. */
export type WrongKeyThrottle = (disconnectSignal: AbortSignal) => Promise<void>;

/**
 * Only a wrong key comes here, so a valid one is never delayed. That is why one count can serve all addresses: it
 * takes constant memory, works behind a proxy, and cannot be escaped by changing address.
 */
export function createWrongKeyThrottle(onSlowing: () => void): WrongKeyThrottle {
  let count = 0;
  let countedAt = 0;
  let waiting = 0;
  let hasWarned = false;

  return async (disconnectSignal) => {
    const now = performance.now();
    count = Math.min(MAX_COUNT, Math.max(0, count - (now - countedAt) / FORGET_ONE_EVERY_MS) + 1);
    countedAt = now;
    if (count <= 1) hasWarned = false;
    if (count <= FREE_ATTEMPTS) return;

    if (!hasWarned) onSlowing();
    hasWarned = true;
    if (waiting >= MAX_WAITING) {
      const message = "That key is not known, and too many wrong keys are being tried. A valid key still works.";
      throw new GatewayError("RATE_LIMITED", message, { retry_after_s: MAX_DELAY_MS / 1000 });
    }
    waiting++;
    // A client that hangs up cuts the wait short, which is no error.
    await sleep((count - FREE_ATTEMPTS) * DELAY_STEP_MS, undefined, { signal: disconnectSignal }).catch(
      () => undefined,
    );
    waiting--;
  };
}
