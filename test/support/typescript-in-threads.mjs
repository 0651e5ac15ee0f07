// Vitest compiles only what its own thread imports. A worker thread that the source starts needs a loader of its own.
import { isMainThread } from "node:worker_threads";

if (!isMainThread) (await import("tsx/esm/api")).register();
