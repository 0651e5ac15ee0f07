import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { GatewayError } from "../../platform/errors.js";
import { storeCauseOf } from "../../platform/store/store-unavailable.js";
import type { CallEvent, CallRecord } from "./event.js";
import { withoutContent } from "./event.js";
import type { BatchWriter } from "./write-calls.js";

const MAX_BATCH = 256;
const RETRY_MS = 100;
/** Past this size the backlog drops the events of refused calls. A call that reached a vendor is always kept. */
const MAX_BACKLOG = 100_000;

export interface CallLog {
  /** Resolves once the event is committed. If it cannot be, rejects, and writes it when the store is back. */
  record(record: CallRecord): Promise<void>;
  /** False from a failed write until the store takes writes again. Calls are refused meanwhile. */
  isWritable(): boolean;
  close(): Promise<void>;
}

interface Waiting {
  record: CallRecord;
  resolve(): void;
  reject(error: GatewayError): void;
}

export function callLogUnavailable(): GatewayError {
  const message = "The call log cannot be written, so calls are refused. Try again; the gateway's log names the cause.";
  return new GatewayError("UNAVAILABLE", message, { retry_after_s: 1, retryable: true });
}

/** Calls that finish in one turn of the event loop, or during a write, share a transaction. */
export function createCallLog(writer: BatchWriter, logger: Logger): CallLog {
  const waiting: Waiting[] = [];
  const backlog: CallRecord[] = [];
  let writing: Promise<void> | undefined;
  let isWritable = true;
  let isClosing = false;
  let dropped = 0;

  const holdBack = (record: CallRecord) => {
    if (backlog.length < MAX_BACKLOG || record.event.attempts.length > 0)
      backlog.push({ ...record, event: asUndelivered(record.event) });
    else dropped++;
  };

  const fail = (error: unknown) => {
    if (isWritable) {
      logger.error({ cause: storeCauseOf(error) }, "The call log cannot be written; refusing calls until it can");
    }
    isWritable = false;
    for (const { record, reject } of waiting.splice(0)) {
      holdBack(record);
      reject(callLogUnavailable());
    }
  };

  const writeWaiting = async () => {
    const records = waiting.slice(0, MAX_BATCH).map(({ record }) => record);
    await writer.write(records);
    for (const { resolve } of waiting.splice(0, records.length)) resolve();
  };

  const writeBacklog = async (size: number) => {
    const records = backlog.slice(0, size);
    await writer.write(records, true);
    backlog.splice(0, records.length);
  };

  /** Batches start small, in case one failed by its size. Calls resume after a full one, beside the rest of the backlog. */
  const recover = async () => {
    await sleep(RETRY_MS);
    for (let size = 1; size <= MAX_BATCH && backlog.length > 0; size *= 2) await writeBacklog(size);
    isWritable = true;
    logger.info("The call log can be written again");
    if (dropped > 0) logger.error({ dropped }, "The events of some refused calls did not fit in the backlog");
    dropped = 0;
  };

  const run = async () => {
    await new Promise(setImmediate);
    while (backlog.length + waiting.length > 0) {
      const isRetry = !isWritable;
      try {
        if (isRetry) await recover();
        if (waiting.length > 0) await writeWaiting();
        if (backlog.length > 0) await writeBacklog(MAX_BATCH);
      } catch (error) {
        fail(error);
        if (!isRetry || !isClosing) continue;
        for (const { event } of backlog.splice(0)) logger.error({ event: withoutContent(event) }, "Event not stored");
      }
    }
    writing = undefined;
  };

  return {
    isWritable: () => isWritable,
    record(record) {
      writing ??= run();
      if (isWritable) return new Promise((resolve, reject) => waiting.push({ record, resolve, reject }));
      holdBack(record);
      return Promise.reject(callLogUnavailable());
    },
    async close() {
      isClosing = true;
      await writing;
    },
  };
}

/** The caller of an unrecorded call gets an error instead of its answer, and the event says so. */
export function asUndelivered(event: CallEvent): CallEvent {
  if (event.error_code !== null || event.status === "cancelled") return event;
  const { code, message } = callLogUnavailable();
  return { ...event, status: "error", error_code: code, error_message: message };
}
