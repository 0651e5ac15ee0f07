/** What `tiergate generate` writes for each task key. */
export interface TaskTypes {
  payload: object;
  output: unknown;
  variant: string;
  config: string;
}

export type AnyTasks = Record<string, TaskTypes & { payload: Record<string, unknown> }>;

export interface ToolCall {
  id: string;
  name: string;
  /** JSON text, with the real values in it. */
  arguments: string;
  thought_signature?: string;
}

export type HistoryEntry =
  | { role: "user"; content: string }
  | { role: "assistant"; content?: string | null; tool_calls?: ToolCall[] }
  | { role: "tool"; content: string; tool_call_id: string };

interface RequestFields<Key, Task extends TaskTypes> {
  task_key: Key;
  style_tokens?: string[];
  memory?: { scope: string; query?: string; limit?: number };
  history?: HistoryEntry[];
  pii?: { known: { type: string; value: string }[] };
  variant?: Task["variant"];
  subject?: string;
  config?: Task["config"];
  attachments?: {
    media_type: "image/png" | "image/jpeg" | "image/webp" | "image/gif" | "application/pdf";
    data: string;
  }[];
  metadata?: Record<string, unknown>;
  tools?: { name: string; description?: string; parameters?: Record<string, unknown>; strict?: boolean }[];
  tool_choice?: "auto" | "none" | "required" | { name: string };
}

/** The body of `POST /llm/invoke`. The payload may be left out only when the task needs nothing. */
export type InvokeRequest<Key, Task extends TaskTypes> = RequestFields<Key, Task> &
  (Record<never, never> extends Task["payload"] ? { payload?: Task["payload"] } : { payload: Task["payload"] });

interface Hashed {
  task_key: string;
  version: string;
  variant: string;
  redactions: Record<string, number>;
  flags: string[];
  template_hash: string;
  render_hash: string;
}

interface AnswerFields extends Hashed {
  id: string;
  config: string | null;
  text: string;
  tool_calls: ToolCall[];
  provider: string;
  model: string | null;
  finish_reason: string | null;
  usage: {
    input_tokens: number;
    cached_input_tokens: number;
    output_tokens: number;
    reasoning_tokens: number;
    estimated: boolean;
  };
  cost_usd: number | null;
  cached: boolean;
  latency_ms: number;
}

/** Only an answer whose status is `ok` has an output. */
export type Answer<Output = unknown> = AnswerFields &
  (
    | { status: "ok"; output: Output }
    | { status: "needs_clarification" | "truncated" | "refused" | "tool_calls" | "dry_run"; output: null }
  );

export type StreamEvent<Output = unknown> = { type: "delta"; text: string } | { type: "done"; answer: Answer<Output> };

export interface Preview extends Hashed {
  messages: { role: string; content: string }[];
}

export interface ErrorFields {
  code: string;
  message: string;
  details?: Record<string, unknown>;
  request_id?: string;
}

export interface Job<Output = unknown> {
  id: string;
  state: "queued" | "running" | "completed" | "failed";
  result: Answer<Output> | null;
  error: ErrorFields | null;
}

export interface RequestOptions {
  signal?: AbortSignal;
  /** Sending the same request again with this key gives the first answer. */
  idempotencyKey?: string;
  headers?: Record<string, string>;
}
