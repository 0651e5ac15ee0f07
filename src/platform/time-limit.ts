import type { Context, Script } from "node:vm";

/** A busy machine may stretch a limit to this many times its length. */
const MAX_STRETCH = 16;

// `tiergate/output` uses this file, and may be bundled for a browser, where nothing can be stopped.
const vm = globalThis.process?.getBuiltinModule?.("node:vm");
let script: Script | undefined;
let context: Context | undefined;

/**
 * Runs synchronous work, and stops it once it has had about `cpuMs` of the processor, even in the middle of a regular
 * expression. Gives undefined if it was stopped. The work may be started again, and its `finally` blocks do not run
 * when it is stopped, so it must leave nothing half changed. Each use starts a thread, which takes about 0.1 ms.
 */
export function withTimeLimit<Result>(cpuMs: number, work: () => Result): { result: Result } | undefined {
  if (!vm) return { result: work() };
  script ??= new vm.Script("work()");
  context ??= vm.createContext();
  context.work = work;
  try {
    for (let timeout = cpuMs; timeout <= cpuMs * MAX_STRETCH; timeout *= 2) {
      const before = process.cpuUsage();
      try {
        return { result: script.runInContext(context, { timeout }) };
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      }
      // The timeout goes by the clock. Work that spent its time waiting for a processor is not slow.
      const { user, system } = process.cpuUsage(before);
      if ((user + system) / 1000 >= cpuMs / 2) break;
    }
    return undefined;
  } finally {
    context.work = undefined;
  }
}
