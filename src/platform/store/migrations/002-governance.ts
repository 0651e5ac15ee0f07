import { type Kysely, sql } from "kysely";

export async function createGovernance(db: Kysely<unknown>): Promise<void> {
  const statements = [
    `create table audit_log (
      seq bigint primary key, time text not null, action text not null, actor text not null, details text not null,
      hash text not null)`,
    `create table proposals (
      id text primary key, created_at text not null, status text not null, base_hash text not null,
      result_hash text not null, summary text not null, detail text not null, approvals text not null)`,
    "create index proposals_by_time on proposals (created_at)",
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
}
