import { type Kysely, sql } from "kysely";

export async function createRunningCalls(db: Kysely<unknown>): Promise<void> {
  const statements = [
    "create table running_calls (call_id text primary key, gateway text not null, record text not null)",
    "create table heartbeats (gateway text primary key, time text not null)",
    "alter table budget_reservations add column day text",
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
}
