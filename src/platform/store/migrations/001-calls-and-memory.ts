import { type Kysely, sql } from "kysely";

export async function createCallsAndMemory(db: Kysely<unknown>, blob: "blob" | "bytea"): Promise<void> {
  const statements = [
    `create table internalmonologue (
      id text primary key, event_type text not null, time text not null, module text not null, task_key text not null,
      variant text, status text not null, error_code text, provider text, model text,
      input_tokens bigint not null, output_tokens bigint not null, cost_usd double precision,
      latency_ms double precision not null, event text not null, prompt text)`,
    "create index calls_by_module on internalmonologue (module, id)",
    "create index calls_by_task on internalmonologue (task_key, id)",
    "create index calls_by_status on internalmonologue (status, id)",
    "create index calls_by_model on internalmonologue (model, id)",
    "create table prompt_texts (ref text primary key, text text not null)",
    `create table usage_totals (
      grain text not null, period text not null, module text not null, task_key text not null, model text not null,
      variant text not null, status text not null, latency_bucket integer not null,
      calls bigint not null, input_tokens bigint not null, output_tokens bigint not null,
      cost_usd double precision not null, unpriced_calls bigint not null,
      primary key (grain, period, module, task_key, model, variant, status, latency_bucket))`,
    `create table memory_snippets (
      id text primary key, module text not null, scope text not null, text text not null, known text,
      embedder text not null, vector ${blob} not null, created_at text not null)`,
    "create index snippets_by_scope on memory_snippets (module, scope, id)",
    "create table task_switches (task text primary key, disabled_by text not null, disabled_at text not null, reason text)",
    `create table daily_spend (
      day text not null, module text not null, task text not null, usd double precision not null,
      primary key (day, module, task))`,
    `create table budget_reservations (
      call_id text not null, scope text not null, usd double precision not null,
      expires_at text not null, primary key (call_id, scope))`,
    "create table budget_alerts (alert text primary key, time text not null)",
    "create table settings (name text primary key, value text not null)",
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
}
