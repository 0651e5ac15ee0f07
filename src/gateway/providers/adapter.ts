import { randomUUID } from "node:crypto";
import { isObject } from "../../platform/json.js";
import type { ToolCall } from "../redaction/draft-prompt.js";
import type { RedactedText } from "../redaction/redaction.js";
import type { Exchange } from "./exchange.js";
import type { ChatRequest, Usage } from "./provider.js";

/** What a vendor has said so far. It is filled in as it arrives, so that a broken request can still be costed. */
export interface Reply {
  text: string;
  toolCalls: ToolCall[];
  /** The vendor's own word, from `safeFinishReason`. Undefined until the vendor has ended its answer. */
  finishReason: string | undefined;
  /** The model should have given a finish reason, and `stop` was assumed. */
  lacksFinishReason?: true;
  refused: boolean;
  usage: Usage | undefined;
  /** What the vendor says that it charged, in US dollars. */
  cost: number | undefined;
}

/**
 * Speaks one vendor's protocol for one model. Each method makes a single request, through the exchange, and throws a
 * `VendorFault` for a failure that it can name. Deadlines, retries and accounting are the router's.
 */
export interface Adapter {
  chat(request: ChatRequest, exchange: Exchange, reply: Reply): Promise<void>;
  /** Adds each event to the reply and yields its text, which may be empty. Reads no more until it is asked to. */
  stream(request: ChatRequest, exchange: Exchange, reply: Reply): AsyncIterable<string>;
  /** Gives what the vendor sent for each text, in order. The router checks that they are vectors. */
  embed(texts: readonly RedactedText[], exchange: Exchange, reply: Reply): Promise<unknown[]>;
}

/** Gemini and some compatible servers give a tool call no id. */
export function toolCallId(given: unknown): string {
  return typeof given === "string" && given !== "" ? given : `call_${randomUUID().replaceAll("-", "")}`;
}

// A vendor's reply is read with these, since any part of it may be absent, null or of another type.

export function field(value: unknown, name: string): unknown {
  return isObject(value) ? value[name] : undefined;
}

export function items(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

export function text(value: unknown): string {
  return typeof value === "string" ? value : "";
}
