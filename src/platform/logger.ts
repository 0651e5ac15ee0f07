import { type DestinationStream, type Logger, pino } from "pino";
import { messageOf } from "./errors.js";

/** Lines are written in batches, since a write for each would cost a tenth of a call. */
export function createLogger(env: NodeJS.ProcessEnv, destination?: DestinationStream): Logger {
  const level = env.LOG_LEVEL?.toLowerCase() || "info";
  const levels = [...Object.keys(pino.levels.values), "silent"];
  if (!levels.includes(level)) throw new Error(`LOG_LEVEL must be one of ${levels.join(", ")}.`);
  return pino({ level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime }, destination ?? batchedStdout());
}

function batchedStdout(): DestinationStream {
  // A log that cannot be written, as on a full disk, loses its lines and does not stop the gateway.
  const stream = pino.destination({ sync: true, maxLength: 1 << 22 }).on("error", () => undefined);
  let pending = "";
  const flush = () => {
    if (pending !== "") stream.write(pending);
    pending = "";
  };
  process.once("exit", flush);
  return {
    write(line) {
      if (pending === "") setTimeout(flush, 20).unref();
      pending += line;
    },
  };
}

/** A handler for the failure of background work, which no caller is waiting to hear of. */
export function warnOfFailure(logger: Logger, message: string): (error: unknown) => void {
  return (error) => logger.warn({ cause: messageOf(error) }, message);
}

/** An unexpected error's message may quote a payload, so only its kind and its stack frames are logged. */
export function describeFault(fault: unknown): { type: string; code?: string; frames: string[] } {
  if (!(fault instanceof Error)) return { type: typeof fault, frames: [] };
  const stack = fault.stack ?? "";
  const frames = stack
    .slice(stack.indexOf(fault.message) + fault.message.length)
    .split("\n")
    .slice(1, 9);
  return { type: fault.name, code: (fault as NodeJS.ErrnoException).code, frames: frames.map((frame) => frame.trim()) };
}
