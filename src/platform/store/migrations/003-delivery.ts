import { type Kysely, sql } from "kysely";

export async function createDelivery(db: Kysely<unknown>): Promise<void> {
  const statements = [
    `create table idempotency_keys (
      id text primary key, fingerprint text not null, call_id text not null, answer text, expires_at text not null)`,
    "create index idempotency_by_expiry on idempotency_keys (expires_at)",
    `create table webhook_outbox (
      id text primary key, webhook text not null, body text not null, created_at text not null, offer_at text not null)`,
    "create index outbox_by_offer on webhook_outbox (offer_at)",
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
}
