import AsyncDatabase from "libsql/promise";
import { repeat } from "../scheduling.js";

const INTERVAL_MS = 250;

/**
 * Flushes the embedded store's write-ahead log to disk from another thread, so that calls do not wait for the disk and
 * a power cut loses only the last moments. Gives a function that stops it.
 */
export function checkpointInBackground(path: string): () => Promise<void> {
  let database: AsyncDatabase | undefined;
  const checkpoint = async () => {
    database ??= new AsyncDatabase(path, {});
    await database.exec("PRAGMA wal_checkpoint(PASSIVE)");
  };
  // What stops a checkpoint also stops a commit in the end, and is reported then.
  const stop = repeat(INTERVAL_MS, checkpoint, () => undefined);
  return async () => {
    await stop();
    database?.close();
  };
}
