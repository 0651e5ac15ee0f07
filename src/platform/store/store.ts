import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Kysely, sql } from "kysely";
import { migrate } from "./migrate.js";
import { storeCauseOf } from "./store-unavailable.js";
import type { Tables } from "./tables.js";

export interface Store {
  db: Kysely<Tables>;
  dialect: "sqlite" | "postgres";
  /** With this, a worker thread can make a connection of its own. */
  location: StoreLocation;
}

export interface StoreLocation {
  /** The gateway folder, whose `data/` holds the embedded store. */
  dir?: string;
  databaseUrl?: string;
  /** Puts no time limit on PostgreSQL's queries. */
  hasNoTimeout?: boolean;
  /** Runs the embedded store's queries on the calling thread. It is for a command or a worker, which serves no calls. */
  isBlocking?: boolean;
}

/** Opens PostgreSQL when there is a URL and the embedded store otherwise, and brings its tables up to date. */
export async function openStore(location: StoreLocation): Promise<Store> {
  const { dir = ".", databaseUrl } = location;
  try {
    return databaseUrl ? await openPostgres(location) : await openEmbedded(location, dir);
  } catch (error) {
    const place = databaseUrl ? "the PostgreSQL store that DATABASE_URL names" : `the embedded store in ${dir}/data`;
    throw new Error(`Cannot open ${place}: ${storeCauseOf(error)}`, { cause: error });
  }
}

/** Connects to a store without migrating it. */
export async function connect({ dir = ".", databaseUrl, ...options }: StoreLocation): Promise<Kysely<Tables>> {
  if (databaseUrl) return (await import("./postgres.js")).connectPostgres(databaseUrl, options);
  const { connectSqlite, embeddedStorePath } = await import("./sqlite.js");
  return connectSqlite(embeddedStorePath(dir), options);
}

async function openPostgres(location: StoreLocation): Promise<Store> {
  const migrating = await connect({ ...location, hasNoTimeout: true });
  await migrate(migrating, "postgres").finally(() => migrating.destroy());
  return { dialect: "postgres", db: await connect(location), location };
}

async function openEmbedded(location: StoreLocation, dir: string): Promise<Store> {
  mkdirSync(join(dir, "data"), { recursive: true, mode: 0o700 });
  const db = await connect(location);
  await migrate(db, "sqlite").catch((error) => db.destroy().then(() => Promise.reject(error)));
  return { dialect: "sqlite", db, location };
}

const ERASE_WAIT_MS = 5000;

/** Empties the embedded store's write-ahead log, which still holds deleted rows. A long reader can prevent it. */
export async function eraseDeleted({ db, dialect }: Store): Promise<void> {
  for (const end = Date.now() + ERASE_WAIT_MS; dialect === "sqlite" && Date.now() < end; await sleep(10)) {
    const { rows } = await sql<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(db);
    if (!rows[0]?.busy) return;
  }
}
