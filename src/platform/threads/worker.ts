// What each thread of a `ThreadPool` runs.
import { getPriority, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { LoadError } from "../config/problem.js";
import { GatewayError } from "../errors.js";

export interface ThreadSettings {
  module: string;
  lowPriority: boolean | undefined;
}

export interface Request {
  id: number;
  name: string;
  args: unknown[];
}

/** An error crosses in parts, because a copy of it would lose its class and its code. */
export type Outcome = { id: number } & ({ value: unknown } | { fields: object; className: string | undefined });

/** On a busy core this leaves the thread about two fifths of the share that the request thread gets. */
const NICENESS = 4;

const { module, lowPriority }: ThreadSettings = workerData;
// Only Linux gives each thread a priority of its own. Elsewhere this would slow the whole process.
if (lowPriority && process.platform === "linux") setPriority(Math.max(getPriority(), NICENESS));
const functions = await import(module);

parentPort?.on("message", async ({ id, name, args }: Request) => {
  const reply = (outcome: Outcome) => parentPort?.postMessage(outcome);
  try {
    reply({ id, value: await functions[name](...args) });
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    const fields = { ...error, name: error.name, message: error.message, stack: error.stack };
    reply({ id, fields, className: [GatewayError, LoadError].find((type) => error instanceof type)?.name });
  }
});
