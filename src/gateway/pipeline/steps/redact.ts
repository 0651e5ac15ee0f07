import { tryParseJson } from "../../../platform/json.js";
import { sha256 } from "../../../platform/sha256.js";
import type { CallEvent } from "../../calls/event.js";
import { withoutClarification } from "../../prompts/output-contract.js";
import { wordingsOf } from "../../prompts/stack.js";
import type { RedactedPrompt, Redaction, Redactor } from "../../redaction/redaction.js";
import type { Call } from "../call.js";
import type { Preview } from "../request.js";
import type { Reply } from "./ask-models.js";
import type { AssembledCall } from "./assemble.js";
import type { RoutedCall } from "./route.js";

export interface RedactedCall {
  assembled: AssembledCall;
  prompt: RedactedPrompt;
  /** Holds the call's tokens, and so can restore the real values. */
  redaction: Redaction;
  /** How many distinct values of each type the prompt had. */
  counts: Record<string, number>;
  templateHash: string;
  renderHash: string;
}

/** An answer as the call log may keep it. */
export type LoggedContent = Pick<CallEvent, "text" | "output" | "tool_calls">;

export async function redact(
  call: Call,
  assembled: AssembledCall,
  redactor = redactorFor(call, assembled),
): Promise<RedactedCall> {
  const redaction = redactor.begin(assembled.scope);
  const prompt = await redaction.prompt(assembled.draft);
  const manifests = wordingsOf(assembled.tiers.stack).map((wording) => wording.manifest);
  const templateHash = sha256(manifests.join(""));
  return { assembled, prompt, redaction, counts: redaction.counts(), templateHash, renderHash: hashPrompt(prompt) };
}

/** Recall has already refused the caller's own blocked values, so any that is left came with a snippet and is masked. */
export function redactorFor({ snapshot: { policy } }: Call, { recalled }: Pick<AssembledCall, "recalled">): Redactor {
  return recalled ? policy.maskingRedactor : policy.redactor;
}

/** A model can write personal data of its own, so its answer is redacted too. Undefined if content is not stored. */
export async function redactForLog(
  { call, redacted: { redaction } }: RoutedCall,
  { completion, verdict }: Reply,
): Promise<LoggedContent | undefined> {
  if (!call.snapshot.config.calls.store_content) return undefined;
  const text = await redaction.scrub(completion.text);
  const json = verdict.json === completion.text ? text : verdict.json && (await redaction.scrub(verdict.json));
  const output = json ? (withoutClarification(tryParseJson(json)) ?? null) : null;
  const tool_calls: LoggedContent["tool_calls"] = [];
  for (const { id, name, arguments: json } of completion.toolCalls) {
    tool_calls.push({ id, name, arguments: await redaction.scrub(json) });
  }
  return { text, output, tool_calls };
}

/** The messages as a preview shows them, which is also what `render_hash` covers. */
export function plainMessages({ messages }: RedactedPrompt): Preview["messages"] {
  return messages.map(({ role, content, toolCalls, toolCallId }) => ({
    role,
    content,
    tool_calls: toolCalls,
    tool_call_id: toolCallId,
  }));
}

export function hashPrompt(prompt: RedactedPrompt): string {
  return sha256(JSON.stringify(plainMessages(prompt)));
}
