import type { DeliveryTables } from "./delivery-tables.js";
import type { EvalTables } from "./eval-tables.js";
import type { GovernanceTables } from "./governance-tables.js";

/** Times are ISO-8601 in UTC, which sorts as text in both stores. */
export interface Tables extends GovernanceTables, DeliveryTables, EvalTables {
  internalmonologue: CallRow;
  prompt_texts: { ref: string; text: string };
  usage_totals: UsageTotalRow;
  memory_snippets: MemorySnippetRow;
  task_switches: { task: string; disabled_by: string; disabled_at: string; reason: string | null };
  /** `task` has its minor version, which a budget's pattern may name. */
  daily_spend: { day: string; module: string; task: string; usd: number };
  budget_reservations: { call_id: string; scope: string; usd: number; expires_at: string };
  budget_alerts: { alert: string; time: string };
  settings: { name: string; value: string };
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
