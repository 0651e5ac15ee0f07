import type { Kysely } from "kysely";
import { messageOf } from "../errors.js";
import { migrate } from "./migrate.js";
import type { Tables } from "./tables.js";

export interface Store {
  db: Kysely<Tables>;
  dialect: "sqlite" | "postgres";
}

export interface StoreLocation {
  /** The gateway folder, whose `data/` holds the embedded store. */
  dir?: string;
  databaseUrl?: string;
}

/** Opens PostgreSQL when there is a URL and the embedded store otherwise, and brings its tables up to date. */
export async function openStore({ dir = ".", databaseUrl }: StoreLocation): Promise<Store> {
  let store: Store | undefined;
  try {
    store = databaseUrl
      ? { dialect: "postgres", db: (await import("./postgres.js")).connectPostgres(databaseUrl) }
      : { dialect: "sqlite", db: (await import("./sqlite.js")).openSqlite(dir) };
    await migrate(store.db, store.dialect);
    return store;
  } catch (error) {
    await store?.db.destroy();
    const place = databaseUrl ? "the PostgreSQL store that DATABASE_URL names" : `the embedded store in ${dir}/data`;
    throw new Error(`Cannot open ${place}: ${messageOf(error) || "no connection"}`, { cause: error });
  }
}
