// What each thread of a `ThreadPool` runs.
import { constants, getPriority, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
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
export type Outcome = { id: number } & (
  | { value: unknown }
  | { message: string; fields: object; isGatewayError: boolean }
);

const { module, lowPriority }: ThreadSettings = workerData;
// Only Linux gives each thread a priority of its own. Elsewhere this would slow the whole process.
if (lowPriority && process.platform === "linux")
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
const functions = await import(module);

parentPort?.on("message", async ({ id, name, args }: Request) => {
  const reply = (outcome: Outcome) => parentPort?.postMessage(outcome);
  try {
    reply({ id, value: await functions[name](...args) });
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    const fields = { ...error, name: error.name, stack: error.stack };
    reply({ id, message: error.message, fields, isGatewayError: error instanceof GatewayError });
  }
});
