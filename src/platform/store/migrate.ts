import { type Kysely, Migrator, sql } from "kysely";
import { messageOf } from "../errors.js";
import { createCallsAndMemory } from "./migrations/001-calls-and-memory.js";
import { createGovernance } from "./migrations/002-governance.js";
import { createDelivery } from "./migrations/003-delivery.js";
import { createTestRuns } from "./migrations/004-test-runs.js";
import { createRevocations } from "./migrations/005-revocations.js";
import { createRunningCalls } from "./migrations/006-running-calls.js";
import type { Tables } from "./tables.js";

/** Safe when several gateways start at once: the migrator holds a lock and runs in one transaction. */
export async function migrate(db: Kysely<Tables>, dialect: "sqlite" | "postgres"): Promise<void> {
  const blob = dialect === "postgres" ? "bytea" : "blob";
  // A released migration is never edited. A change to a table is a new entry.
  const migrations = {
    "001-calls-and-memory": { up: (on: Kysely<unknown>) => createCallsAndMemory(on, blob) },
    "002-governance": { up: createGovernance },
    "003-delivery": { up: createDelivery },
    "004-test-runs": { up: createTestRuns },
    "005-revocations": { up: createRevocations },
    "006-running-calls": { up: createRunningCalls },
  };
  // The migrator takes the write lock even when it has nothing to do, which a command that only reads must not wait for.
  if ((await appliedMigrations(db)).join() === Object.keys(migrations).join()) return;
  const migrator = new Migrator({
    db,
    provider: { getMigrations: async () => migrations },
    migrationTableName: "tiergate_migrations",
    migrationLockTableName: "tiergate_migration_lock",
    // Unless told, the migrator mistakes another schema's tables for its own.
    migrationTableSchema: dialect === "postgres" ? await currentSchema(db) : undefined,
  });
  let { error } = await migrator.migrateToLatest();
  // The migrator creates two tables and a row before it has a lock. A gateway that loses one of those races tries
  // again.
  for (let race = 0; error && race < 3; race++) ({ error } = await migrator.migrateToLatest());
  if (!error) return;
  if (messageOf(error).includes("corrupted migrations")) {
    throw new Error("a newer release of Tiergate wrote it. Upgrade this gateway, or restore an older backup.");
  }
  throw error;
}

/** None in a new store. Any other failure is left for the migrator to meet and report. */
async function appliedMigrations(db: Kysely<Tables>): Promise<string[]> {
  const query = sql<{ name: string }>`select name from tiergate_migrations order by name`;
  const { rows } = await query.execute(db).catch(() => ({ rows: [] }));
  return rows.map(({ name }) => name);
}

async function currentSchema(db: Kysely<Tables>): Promise<string | undefined> {
  const { rows } = await sql<{ name: string | null }>`select current_schema() as name`.execute(db);
  return rows[0]?.name ?? undefined;
}
