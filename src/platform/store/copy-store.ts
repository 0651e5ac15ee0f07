import { type Kysely, sql } from "kysely";
import type { Store } from "./store.js";
import type { Tables } from "./tables.js";

const ROWS_PER_PAGE = 100;

type Db = Kysely<Tables>;

/**
 * Copies every table of the embedded store into an empty PostgreSQL one, all or nothing, and gives the rows of each.
 * The tables come from the schema, so none that a later migration adds can be forgotten.
 */
export function copyStore(source: Store, target: Store): Promise<Record<string, number>> {
  return target.db.transaction().execute(async (transaction) => {
    const version = await dataVersion(source.db);
    const tables = await tablesOf(source.db);
    await assertEmpty(transaction, tables);
    const counts: Record<string, number> = {};
    for (const table of tables) {
      counts[table] = await copyTable(source.db, transaction, table);
      await advanceSequences(transaction, table);
    }
    if ((await dataVersion(source.db)) === version) return counts;
    throw new Error("The embedded store changed during the copy, so nothing was copied. Stop the gateway first.");
  });
}

/** In order of creation, so that a table comes after any that it refers to. */
async function tablesOf(source: Db): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`
    select name from sqlite_master
    where type = 'table' and name not glob 'sqlite_*' and name not glob 'tiergate_migration*' order by rowid`.execute(
    source,
  );
  return rows.map(({ name }) => name);
}

/** It changes when another process commits. */
async function dataVersion(source: Db): Promise<number | undefined> {
  return (await sql<{ data_version: number }>`pragma data_version`.execute(source)).rows[0]?.data_version;
}

async function assertEmpty(target: Db, tables: readonly string[]): Promise<void> {
  await sql`lock table ${sql.join(tables.map((table) => sql.table(table)))} in exclusive mode`.execute(target);
  const used: string[] = [];
  for (const table of tables) {
    if ((await sql`select 1 from ${sql.table(table)} limit 1`.execute(target)).rows.length > 0) used.push(table);
  }
  if (used.length === 0) return;
  throw new Error(
    `The PostgreSQL store already has rows in ${used.join(", ")}, so nothing was copied. Copy into a new database, before any gateway uses it.`,
  );
}

async function copyTable(source: Db, target: Db, table: string): Promise<number> {
  let copied = 0;
  for (let after = Number.MIN_SAFE_INTEGER; ; ) {
    const { rows } = await sql<{ _position: number }>`
      select rowid as _position, * from ${sql.table(table)} where rowid > ${after} order by rowid limit ${ROWS_PER_PAGE}`.execute(
      source,
    );
    const last = rows.at(-1);
    if (!last) return copied;
    const columns = Object.keys(last)
      .slice(1)
      .map((name) => sql.id(name));
    const values = rows.map((row) => sql`(${sql.join(Object.values(row).slice(1))})`);
    await sql`insert into ${sql.table(table)} (${sql.join(columns)}) overriding system value values ${sql.join(values)}`.execute(
      target,
    );
    copied += rows.length;
    after = last._position;
  }
}

/** A column that numbers its rows must go on from the last that was copied. */
async function advanceSequences(target: Db, table: string): Promise<void> {
  const { rows } = await sql<{ name: string; sequence: string | null }>`
    select attname as name, pg_get_serial_sequence(${table}, attname) as sequence from pg_attribute
    where attrelid = ${table}::regclass and attnum > 0 and not attisdropped`.execute(target);
  for (const { name, sequence } of rows) {
    if (sequence) await sql`select setval(${sequence}, max(${sql.id(name)})) from ${sql.table(table)}`.execute(target);
  }
}
