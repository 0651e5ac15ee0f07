import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import pg from "pg";
import { describe, onTestFinished } from "vitest";
import { openStore } from "../../src/platform/store/store.js";
import { available, describeWith, POSTGRES_URL } from "./services.js";
import { tempDir } from "./temp-dir.js";

async function administer(statement) {
  const client = new pg.Client({ connectionString: POSTGRES_URL });
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** The URL of an empty PostgreSQL schema, dropped when the test ends. */
export async function tempDatabaseUrl() {
  const schema = `tiergate_test_${randomUUID().replaceAll("-", "")}`;
  await administer(`create schema ${schema}`);
  onTestFinished(() => administer(`drop schema ${schema} cascade`));
  const url = new URL(POSTGRES_URL);
  url.searchParams.set("options", `-csearch_path=${schema}`);
  return url.href;
}

export async function openForTest(location) {
  const store = await openStore(location);
  onTestFinished(() => store.db.destroy());
  return store;
}

/** Every row of a gateway's store, by table. */
export async function storedRows(dir, databaseUrl) {
  const { db } = await openStore({ dir, databaseUrl });
  const tables = databaseUrl
    ? sql`select tablename as name from pg_tables where schemaname = current_schema()`
    : sql`select name from sqlite_master where type = 'table'`;
  const rows = {};
  for (const { name } of (await tables.execute(db)).rows) rows[name] = await db.selectFrom(name).selectAll().execute();
  await db.destroy();
  return rows;
}

/** Runs a suite on both stores. Inside a test, `open()` gives an empty store and `env()` a gateway's settings for one. */
export function describeEachStore(name, suite) {
  describe(`${name}, embedded store`, () =>
    suite({ open: () => openForTest({ dir: tempDir() }), env: async () => ({}) }));
  describeWith({ PostgreSQL: available.PostgreSQL }, `${name}, PostgreSQL`, () =>
    suite({
      open: async () => openForTest({ databaseUrl: await tempDatabaseUrl() }),
      env: async () => ({ DATABASE_URL: await tempDatabaseUrl() }),
    }),
  );
}
