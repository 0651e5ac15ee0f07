import { type Kysely, sql } from "kysely";

export async function createRevocations(db: Kysely<unknown>): Promise<void> {
  const statements = [
    "create table revoked_keys (sha256 text primary key, name text not null, revoked_at text not null)",
    "create table ended_sessions (id text primary key, expires_at text not null)",
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
}
