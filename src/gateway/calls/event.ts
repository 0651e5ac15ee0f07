import { randomUUID } from "node:crypto";
import type { Kysely } from "kysely";
import { z } from "zod";
import type { BudgetScope } from "../../platform/config/gateway-config.js";
import type { Tables } from "../../platform/store/tables.js";
import type { LoggedPrompt } from "./stored-prompt.js";

const usageSchema = z.object({
  input_tokens: z.number(),
  cached_input_tokens: z.number(),
  output_tokens: z.number(),
  reasoning_tokens: z.number(),
  estimated: z.boolean(),
});

export const toolCallSchema = z.strictObject({
  id: z.string().min(1),
  name: z.string().regex(/^[\w.-]{1,64}$/),
  arguments: z.string().describe("JSON text."),
  thought_signature: z.string().optional().describe("Send it back unchanged with the call."),
});

const ANSWER_STATUSES = ["ok", "needs_clarification", "truncated", "refused", "tool_calls", "dry_run"] as const;
export const CALL_STATUSES = [...ANSWER_STATUSES, "rejected", "error", "cancelled"] as const;

export const answerSchema = z.object({
  id: z.string(),
  task_key: z.string(),
  version: z.string(),
  variant: z.string(),
  config: z.string().nullable(),
  status: z.enum(ANSWER_STATUSES),
  text: z.string(),
  output: z.unknown().describe("The parsed JSON, when that was asked for and the status is ok. Otherwise null."),
  tool_calls: z.array(toolCallSchema),
  provider: z.string(),
  model: z.string().nullable(),
  finish_reason: z.string().nullable(),
  usage: usageSchema,
  cost_usd: z.number().nullable(),
  cached: z.boolean(),
  latency_ms: z.number(),
  redactions: z.record(z.string(), z.number()),
  flags: z.array(z.string()).describe("The ids of the policy's flag rules that matched."),
  template_hash: z.string(),
  render_hash: z.string(),
});

const nullableText = z.string().nullable();

const judgementSchema = z.object({
  rule: z.string(),
  on: z.enum(["input", "output"]),
  task: z.string(),
  verdict: z.enum(["pass", "fail", "error"]),
  reason: nullableText.describe("The judge's, redacted, or why it gave no verdict. Null when content is not stored."),
});

export const eventSchema = answerSchema.extend({
  event_type: z.literal("LLM_CALL"),
  time: z.string(),
  module: z.string(),
  status: z.enum(CALL_STATUSES),
  version: nullableText,
  variant: nullableText,
  text: nullableText.describe("Redacted. Null when there was no answer or content is not stored."),
  provider: nullableText,
  template_hash: nullableText,
  render_hash: nullableText,
  style_tokens: z.array(z.string()),
  attempts: z.array(
    z.object({
      kind: z.enum(["chat", "repair", "embedding", "judge"]),
      provider: z.string(),
      model: z.string(),
      outcome: z.enum(["ok", "error", "timeout", "cancelled"]),
      http_status: z.number().nullable(),
      error: nullableText,
      started_at: z.string(),
      latency_ms: z.number(),
      usage: usageSchema,
      cost_usd: z.number().nullable(),
    }),
  ),
  judgements: z.array(judgementSchema).optional().describe("Present when a rule's judge was asked."),
  error_code: nullableText,
  error_message: nullableText,
  content_stored: z.boolean(),
  snapshot: z.string(),
  release: nullableText,
});

/** The `error_code` of a call whose gateway died while a vendor had it. No caller is ever told this one. */
export const INTERRUPTED = "INTERRUPTED";
/** Stands in for a task key that is malformed, and in totals and metrics for any that names no task. */
export const UNKNOWN_TASK = "unknown";

export type Answer = z.output<typeof answerSchema>;
export type Judgement = z.output<typeof judgementSchema>;
export type CallEvent = z.output<typeof eventSchema>;

/** The task key with its minor version. A call that was refused before its task was found has only the key it sent. */
export function pinnedKeyOf({ task_key, version }: Pick<CallEvent, "task_key" | "version">): string {
  return version ? task_key.replace(/\.v\d+$/, `.v${version}`) : task_key;
}

/** The event without the model's answer, for sending to other systems. */
export function withoutContent(event: CallEvent): CallEvent {
  return { ...event, text: null, output: null, tool_calls: [], judgements: event.judgements?.map(withoutReason) };
}

/** A judge's reason describes the text that it read. */
export function withoutReason(judgement: Judgement): Judgement {
  return { ...judgement, reason: null };
}

/** A version 7 UUID: ids sort by the time at which they were made. */
export function newCallId(epochMs = Date.now()): string {
  return `${idPrefixAt(epochMs)}-7${randomUUID().slice(15)}`;
}

/** Sorts before every id of that millisecond and after every earlier one. */
export function idPrefixAt(epochMs: number): string {
  const hex = Math.max(0, epochMs).toString(16).padStart(12, "0");
  return `${hex.slice(0, 8)}-${hex.slice(8)}`;
}

export function timeOfCallId(id: string): number {
  return Number.parseInt(id.slice(0, 8) + id.slice(9, 13), 16);
}

/** A finished call on its way to the store. */
export interface CallRecord {
  event: CallEvent;
  prompt?: LoggedPrompt;
  /** When it began, in the configured zone. */
  localTime: string;
  /** The task key with its minor version. */
  pinnedKey: string;
  /** The budgets in which it may hold a reservation. */
  budgets: readonly BudgetScope[];
  /** The caller named a task that does not exist. */
  isUnknownTask?: boolean;
  /** It lasted long enough to be noted, so another gateway may have logged it as interrupted. */
  isNoted?: boolean;
}

/**
 * Work that must be committed with the events or not at all. It sees each record once, even if a batch is retried.
 * `withdrawn` are earlier records of the same calls, which these replace, and whose amounts must be taken off again.
 */
export type CommitStep = (
  transaction: Kysely<Tables>,
  records: readonly CallRecord[],
  withdrawn: readonly CallRecord[],
) => Promise<void>;

/** Each record with 1, and each withdrawn one with -1. */
export function signed(records: readonly CallRecord[], withdrawn: readonly CallRecord[]): [CallRecord, 1 | -1][] {
  const withSign =
    (sign: 1 | -1) =>
    (record: CallRecord): [CallRecord, 1 | -1] => [record, sign];
  return [...records.map(withSign(1)), ...withdrawn.map(withSign(-1))];
}
