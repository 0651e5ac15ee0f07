import type { JsonObject } from "../../platform/json.js";
import type { ToolCall } from "../redaction/draft-prompt.js";
import type { RedactedPrompt, RedactedText } from "../redaction/redaction.js";

export interface Usage {
  /** Includes the cached ones. */
  input_tokens: number;
  cached_input_tokens: number;
  /** Includes the reasoning ones. */
  output_tokens: number;
  reasoning_tokens: number;
  estimated: boolean;
}

export interface Sampling {
  temperature?: number;
  top_p?: number;
  max_tokens?: number;
  seed?: number;
  presence_penalty?: number;
  frequency_penalty?: number;
  stop?: readonly RedactedText[];
}

export type ToolChoice = "auto" | "none" | "required" | { name: string };

export interface ChatRequest {
  prompt: RedactedPrompt;
  sampling: Sampling;
  /** Present when the answer must be JSON. The schema is sent where it fits the vendor's structured-output mode. */
  json?: { schema?: JsonObject };
  toolChoice?: ToolChoice;
  /** Reasoning that the model writes between `<think>` tags is removed from its text. */
  hidesThinking?: boolean;
}

export interface Completion {
  text: string;
  /** Whole, in a stream too: a value can only be restored in arguments that are complete. */
  toolCalls: ToolCall[];
  outcome: "ok" | "truncated" | "refused" | "tool_calls";
  /** `stop`, `length`, `content_filter`, `tool_calls`, or for a model's own refusal the vendor's word in lower case. */
  finishReason: string;
  /** The vendor did not say that the answer is whole, so it is delivered but not cached. */
  lacksFinishReason?: true | undefined;
}

/** Takes streamed text. While a returned promise is pending, no more is read from the vendor. */
export type OnText = (text: string) => void | Promise<void>;

/** Hears of each request as it goes to a vendor. `soFar` gives its entry as it would be if it were cut off then. */
export type OnRequest = (soFar: () => Attempt) => void;

/** One request to a vendor, as the call log keeps it. */
export interface Attempt {
  kind: "chat" | "repair" | "embedding" | "judge";
  /** The names of the provider in the matrix and of the model at the vendor. */
  provider: string;
  model: string;
  outcome: "ok" | "error" | "timeout" | "cancelled";
  http_status: number | null;
  /** In the gateway's words: a vendor's own may quote the prompt or a key. */
  error: string | null;
  started_at: string;
  latency_ms: number;
  usage: Usage;
  /** Null when tokens were used and their price is unknown. */
  cost_usd: number | null;
}
