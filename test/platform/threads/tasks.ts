import { threadId } from "node:worker_threads";
import { GatewayError } from "../../../src/platform/errors.js";

export const echo = async (...args) => args;
export const thread = () => threadId;
export const exit = () => process.exit(1);
export const crash = () => new Promise(() => setImmediate(fail));

export function refuse() {
  throw new GatewayError("FORBIDDEN", "Not this.", { rule: "pii.CARD" });
}

export function fail() {
  throw Object.assign(new RangeError("The disk is full."), { code: "ENOSPC" });
}
