import type { Kysely } from "kysely";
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
  isPatient?: boolean;
}

/** Opens PostgreSQL when there is a URL and the embedded store otherwise, and brings its tables up to date. */
export async function openStore({ dir = ".", databaseUrl, isPatient = false }: StoreLocation): Promise<Store> {
  try {
    return databaseUrl ? await openPostgres(databaseUrl, isPatient) : await openEmbedded(dir);
  } catch (error) {
    const place = databaseUrl ? "the PostgreSQL store that DATABASE_URL names" : `the embedded store in ${dir}/data`;
    throw new Error(`Cannot open ${place}: ${storeCauseOf(error)}`, { cause: error });
  }
}

async function openPostgres(url: string, isPatient: boolean): Promise<Store> {
  const { connectPostgres } = await import("./postgres.js");
  const migrating = connectPostgres(url, { isPatient: true });
  await migrate(migrating, "postgres").finally(() => migrating.destroy());
  return { dialect: "postgres", db: connectPostgres(url, { isPatient }) };
}

async function openEmbedded(dir: string): Promise<Store> {
  const db = (await import("./sqlite.js")).openSqlite(dir);
  await migrate(db, "sqlite").catch((error) => db.destroy().then(() => Promise.reject(error)));
  return { dialect: "sqlite", db };
}
