import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import type { Store } from "./store.js";

const TRIES = 3;

/** Empties the embedded store's write-ahead log, which still holds deleted rows. A long reader can prevent it. */
export async function eraseDeleted({ db, dialect }: Store): Promise<void> {
  for (let tried = 0; dialect === "sqlite" && tried < TRIES; tried++) {
    const { rows } = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db);
    if (!rows[0]?.busy) return;
    // The checkpoint in the background was running.
    await sleep(50);
  }
}
