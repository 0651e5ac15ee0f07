import { setTimeout as sleep } from "node:timers/promises";
import { type Kysely, sql } from "kysely";
import { migrate } from "./migrate.js";
import { storeCauseOf } from "./store-unavailable.js";
import type { Tables } from "./tables.js";

export interface Store {
  db: Kysely<Tables>;
  dialect: "sqlite" | "postgres";
}

export interface StoreLocation {
  /** The gateway folder, whose `data/` holds the embedded store. */
  dir?: string;
  databaseUrl?: string;
  /** Puts no time limit on PostgreSQL's queries. */
  hasNoTimeout?: boolean;
}

/** Opens PostgreSQL when there is a URL and the embedded store otherwise, and brings its tables up to date. */
export async function openStore({ dir = ".", databaseUrl, hasNoTimeout = false }: StoreLocation): Promise<Store> {
  try {
    return databaseUrl ? await openPostgres(databaseUrl, hasNoTimeout) : await openEmbedded(dir);
  } catch (error) {
    const place = databaseUrl ? "the PostgreSQL store that DATABASE_URL names" : `the embedded store in ${dir}/data`;
    throw new Error(`Cannot open ${place}: ${storeCauseOf(error)}`, { cause: error });
  }
}

async function openPostgres(url: string, hasNoTimeout: boolean): Promise<Store> {
  const { connectPostgres } = await import("./postgres.js");
  const migrating = connectPostgres(url, { hasNoTimeout: true });
  await migrate(migrating, "postgres").finally(() => migrating.destroy());
  return { dialect: "postgres", db: connectPostgres(url, { hasNoTimeout }) };
}

async function openEmbedded(dir: string): Promise<Store> {
  const db = (await import("./sqlite.js")).openSqlite(dir);
  await migrate(db, "sqlite").catch((error) => db.destroy().then(() => Promise.reject(error)));
  return { dialect: "sqlite", db };
}

const ERASE_TRIES = 3;

/** Empties the embedded store's write-ahead log, which still holds deleted rows. A long reader can prevent it. */
export async function eraseDeleted({ db, dialect }: Store): Promise<void> {
  for (let tried = 0; dialect === "sqlite" && tried < ERASE_TRIES; tried++) {
    const { rows } = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db);
    if (!rows[0]?.busy) return;
    // The checkpoint in the background was running.
    await sleep(50);
  }
}
