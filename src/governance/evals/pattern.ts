import { once } from "node:events";
import { Worker } from "node:worker_threads";

const LIMIT_SECONDS = 2;

const MATCHER = `
  const { parentPort, workerData: { regex, text } } = require("node:worker_threads");
  parentPort.postMessage(regex.test(text));`;

/** Unicode mode refuses harmless escapes such as `\-`, so only a pattern that needs it gets it. */
function compile(source: string, ignoresCase: boolean): RegExp {
  return new RegExp(source, `${/\\[pPu]\{/.test(source) ? "u" : ""}${ignoresCase ? "i" : ""}`);
}

export function patternFault(source: string): string | undefined {
  try {
    compile(source, false);
    return undefined;
  } catch (error) {
    return `is not a regular expression (${String(error).split(": ").at(-1)})`;
  }
}

/**
 * The policy makes patterns safe by limiting `*` to 256 characters, which could change a test's result on a long
 * answer. So a test's pattern runs as written, on a worker thread that can be terminated.
 */
export async function matchesPattern(source: string, ignoresCase: boolean, text: string): Promise<boolean> {
  const workerData = { regex: compile(source, ignoresCase), text };
  const worker = new Worker(MATCHER, { eval: true, execArgv: [], workerData });
  const limit = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  worker.once("online", () => {
    timer = setTimeout(() => limit.abort(), LIMIT_SECONDS * 1000);
  });
  try {
    const [isMatch] = await once(worker, "message", { signal: limit.signal });
    return isMatch;
  } catch {
    throw new Error(`The pattern did not finish in ${LIMIT_SECONDS} seconds. Take out nested repeats, such as (a+)+.`);
  } finally {
    await worker.terminate();
    clearTimeout(timer);
  }
}
