import type { Logger } from "pino";
import { GatewayError } from "../../platform/errors.js";
import type { Store } from "../../platform/store/store.js";
import { storeCauseOf } from "../../platform/store/store-unavailable.js";
import type { CallRecord, CommitStep } from "./event.js";
import { withoutContent } from "./event.js";
import { createBatchWriter } from "./write-calls.js";

const MAX_BATCH = 256;
const RETRY_MS = 250;
/** Past this size the backlog drops the events of refused calls. A call that reached a vendor is always kept. */
const MAX_BACKLOG = 10_000;

export interface CallLog {
  /** Resolves once the event is committed. If it cannot be, rejects, and writes it when the store is back. */
  record(record: CallRecord): Promise<void>;
  /** False from a failed write until the backlog has been written. Calls are refused meanwhile. */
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
export function createCallLog(store: Store, steps: readonly CommitStep[], logger: Logger): CallLog {
  const writeBatch = createBatchWriter(store, steps);
  const waiting: Waiting[] = [];
  const backlog: CallRecord[] = [];
  let writing: Promise<void> | undefined;
  let isClosing = false;

  const writeWaiting = async () => {
    const batch = waiting.splice(0, MAX_BATCH);
    try {
      await writeBatch(
        batch.map(({ record }) => record),
        false,
      );
      for (const { resolve } of batch) resolve();
    } catch (error) {
      logger.error({ cause: storeCauseOf(error) }, "The call log cannot be written; refusing calls until it can");
      for (const { record, reject } of [...batch, ...waiting.splice(0)]) {
        backlog.push(markUndelivered(record));
        reject(callLogUnavailable());
      }
    }
  };

  const writeBacklog = async () => {
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    try {
      // Batches start small, in case the write failed because its batch was too large.
      for (let size = 1; backlog.length > 0; size = Math.min(size * 2, MAX_BATCH)) {
        const batch = backlog.slice(0, size);
        await writeBatch(batch, true);
        backlog.splice(0, batch.length);
      }
      logger.info("The call log can be written again");
    } catch {
      if (!isClosing) return;
      for (const { event } of backlog.splice(0)) logger.error({ event: withoutContent(event) }, "Event not stored");
    }
  };

  const run = async () => {
    await new Promise(setImmediate);
    while (backlog.length + waiting.length > 0) await (backlog.length > 0 ? writeBacklog() : writeWaiting());
    writing = undefined;
  };

  return {
    isWritable: () => backlog.length === 0,
    record(record) {
      if (backlog.length > 0) {
        if (backlog.length < MAX_BACKLOG || record.event.attempts.length > 0) backlog.push(markUndelivered(record));
        return Promise.reject(callLogUnavailable());
      }
      writing ??= run();
      return new Promise((resolve, reject) => waiting.push({ record, resolve, reject }));
    },
    async close() {
      isClosing = true;
      await writing;
    },
  };
}

/** The caller of an unrecorded call gets an error instead of its answer, and the event says so. */
function markUndelivered(record: CallRecord): CallRecord {
  if (record.event.error_code !== null || record.event.status === "cancelled") return record;
  const { code, message } = callLogUnavailable();
  return { ...record, event: { ...record.event, status: "error", error_code: code, error_message: message } };
}
