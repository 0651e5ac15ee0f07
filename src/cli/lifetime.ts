import { setFlagsFromString } from "node:v8";

/** Left alone, V8 lets garbage grow to three times the live heap on a large machine before it collects any. */
export function keepHeapSmall(): void {
  setFlagsFromString("--heap-growing-percent=40");
  // Calls wait for the store's thread, so V8 would take their objects for lasting ones and collect them the slow way.
  setFlagsFromString("--no-allocation-site-pretenuring");
}

/** Resolves on SIGTERM or SIGINT. Call it before starting, so that an early signal is not lost. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    let stoppedAt: number | undefined;
    const stop = () => {
      // npm forwards the signal that the terminal has already sent, so only a later signal forces an exit.
      stoppedAt ??= Date.now();
      if (Date.now() - stoppedAt > 1000) process.exit(1);
      resolve();
    };
    process.on("SIGTERM", stop).on("SIGINT", stop);
  });
}
