import { vi } from "vitest";

/** Generous, because it only ends a run that is stuck. */
export const PATIENCE_MS = 120_000;

/** Gives the first truthy value of `condition`. */
export function until(what, condition) {
  return vi.waitUntil(condition, { timeout: PATIENCE_MS, interval: 50 }).catch((cause) => {
    throw new Error(`Gave up waiting until ${what}.`, { cause });
  });
}
