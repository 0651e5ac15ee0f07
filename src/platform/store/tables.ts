/** Times are ISO-8601 in UTC, which sorts as text in both stores. */
export interface Tables {
  internalmonologue: CallRow;
  prompt_texts: { ref: string; text: string };
  usage_totals: UsageTotalRow;
  memory_snippets: MemorySnippetRow;
  task_switches: { task: string; disabled_by: string; disabled_at: string; reason: string | null };
  /** `task` has its minor version, which a budget's pattern may name. */
  /** A row with an empty `module` is a dead gateway's reservation, and its `task` is the id of the budget. */
  daily_spend: { day: string; module: string; task: string; usd: number };
  /** `day` is the first of the budget's period. Rows from 0.1.0 have none. */
  budget_reservations: { call_id: string; scope: string; usd: number; expires_at: string; day: string | null };
  budget_alerts: { alert: string; time: string };
  settings: { name: string; value: string };
  audit_log: AuditRow;
  proposals: ProposalRow;
  /** `id` and `fingerprint` are keyed hashes of the caller's key and request. `answer` is encrypted. */
  idempotency_keys: { id: string; fingerprint: string; call_id: string; answer: string | null; expires_at: string };
  /** A row stays until its event is delivered. `webhook` is a hash of the URL, which may hold a token. */
  webhook_outbox: { id: string; webhook: string; body: string; created_at: string; offer_at: string };
  /** `id` begins with its time. `summary` and `results` are JSON, apart so that a list reads no results. */
  test_runs: { id: string; summary: string; results: string };
  /** A run is listed under each of its tasks, with and without the minor version. */
  test_run_tasks: { task_key: string; run_id: string };
  revoked_keys: { sha256: string; name: string; revoked_at: string };
  /** Console sessions that were signed out. A row is needed only until its cookie would have expired. */
  ended_sessions: { id: string; expires_at: string };
  /** A note of each call that lasts. `record` is JSON: what to log if `gateway` dies before the call has an event. */
  running_calls: { call_id: string; gateway: string; record: string };
  /** `gateway` is a random id for one process, which changes `time` for as long as it lives and there are notes. */
  heartbeats: { gateway: string; time: string };
}

export interface CallRow {
  /** Begins with its time, so the primary key is also the order of the log. */
  id: string;
  event_type: "LLM_CALL";
  time: string;
  module: string;
  task_key: string;
  variant: string | null;
  status: string;
  error_code: string | null;
  provider: string | null;
  model: string | null;
  input_tokens: number;
  output_tokens: number;
  cost_usd: number | null;
  latency_ms: number;
  /** The whole event as JSON, less its prompt. JSON escapes what a database might refuse, such as NUL. */
  event: string;
  /** The redacted prompt as JSON, its long wording by reference to `prompt_texts`. */
  prompt: string | null;
}

/** Running totals, so that reports never read the call log. */
export interface UsageTotalRow {
  grain: "day" | "hour";
  /** `2030-01-31` or `2030-01-31T09`, in the configured zone. */
  period: string;
  module: string;
  task_key: string;
  model: string;
  variant: string;
  status: string;
  latency_bucket: number;
  calls: number;
  input_tokens: number;
  output_tokens: number;
  cost_usd: number;
  unpriced_calls: number;
}

interface MemorySnippetRow {
  id: string;
  module: string;
  scope: string;
  /** As a JSON string, so that any character survives both stores. */
  text: string;
  /** A JSON list of the values that its writer named as personal. */
  known: string | null;
  embedder: string;
  vector: Uint8Array;
  created_at: string;
}

export interface AuditRow {
  /** Counts from 1, with no gaps. */
  seq: number;
  time: string;
  action: string;
  actor: string;
  /** JSON. */
  details: string;
  hash: string;
}

export interface ProposalRow {
  id: string;
  created_at: string;
  status: "open" | "approved" | "rejected";
  /** The hashes of the live prompts when it was made, and of the prompts with its changes. */
  base_hash: string;
  result_hash: string;
  /** JSON: what a list shows, with the decisions so far. */
  summary: string;
  /** JSON: what reviewers read. It never changes. */
  detail: string;
  /** JSON: the signed approvals. */
  approvals: string;
}
