import type { Model } from "./model.js";
import type { Completion } from "./provider.js";
import { VendorFault } from "./vendor-fault.js";

/** One list serves every adapter, because a compatible server often passes on the word of the vendor behind it. */
const WORDS = {
  stop: ["stop", "end_turn", "stop_sequence", "eos", "eos_token"],
  tool_calls: ["tool_calls", "tool_use", "function_call"],
  length: ["length", "max_tokens", "model_length", "model_context_window_exceeded", "continuation", "pause_turn"],
  content_filter: [
    ...["content_filter", "content_filtered", "refusal", "guardrail_intervened", "model_armor"],
    ...["safety", "recitation", "language", "blocklist", "prohibited_content", "spii"],
    ...["escalation", "pup_limited_disabled", "image_safety", "image_recitation", "image_prohibited_content"],
  ],
};

const MEANINGS = new Map(Object.entries(WORDS).flatMap(([meaning, words]) => words.map((word) => [word, meaning])));
const FAILED_TOOL_CALL = /^(malformed_(function_call|tool_use)|unexpected_tool_call|too_many_tool_calls)$/;

/** A finish reason reaches logs and callers, so anything but a single word becomes `other`. */
export function safeFinishReason(reason: unknown): string | undefined {
  if (typeof reason !== "string" || reason === "") return undefined;
  return /^\w{1,40}$/.test(reason) ? reason.toLowerCase() : "other";
}

/** For a reply that ended in good order but gave no reason. A proxy that has lost its vendor can end one so. */
export function impliedFinishReason(model: Model): string {
  if (model.sendsFinishReason) throw new VendorFault("no_finish_reason");
  return "stop";
}

/** Vendors add new reasons, so one that is not known here is a failed attempt and never a whole answer. */
export function readFinishReason(reason: string, hasToolCalls: boolean): Pick<Completion, "outcome" | "finishReason"> {
  const meaning = MEANINGS.get(reason);
  if (meaning === "content_filter") return { outcome: "refused", finishReason: meaning };
  if (meaning === "length") return { outcome: "truncated", finishReason: meaning };
  if (meaning && hasToolCalls) return { outcome: "tool_calls", finishReason: "tool_calls" };
  if (meaning === "stop") return { outcome: "ok", finishReason: meaning };
  throw meaning || FAILED_TOOL_CALL.test(reason) ? new VendorFault("tool_call") : new VendorFault("stopped", reason);
}
