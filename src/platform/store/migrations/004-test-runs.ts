import { type Kysely, sql } from "kysely";

export async function createTestRuns(db: Kysely<unknown>): Promise<void> {
  const statements = [
    "create table test_runs (id text primary key, summary text not null, results text not null)",
    "create table test_run_tasks (task_key text not null, run_id text not null, primary key (task_key, run_id))",
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
}
