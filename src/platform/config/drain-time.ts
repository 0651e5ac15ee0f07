/** How long calls and jobs get to finish on a stop. Under the 30 s that Kubernetes waits before it kills a process. */
export const DRAIN_MS = 25_000;
