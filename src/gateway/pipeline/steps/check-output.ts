import { stringsIn, tryParseJson } from "../../../platform/json.js";
import type { CallEvent } from "../../calls/event.js";
import { isHardToRead } from "../../prompts/reading-grade.js";
import type { Completion } from "../../providers/provider.js";
import { withoutThinking } from "../../providers/thinking.js";
import type { Reply } from "./ask-models.js";
import type { RedactedCall } from "./redact.js";
import type { RoutedCall } from "./route.js";

/** How a call that passed every check ended. `flags` are those of the output rules. */
export type Outcome = Pick<CallEvent, "status" | "provider" | "model" | "finish_reason" | "flags">;

/** Applies the policy's output rules, and throws on a block rule. */
export function checkOutput({ stream, redacted }: RoutedCall, reply: Reply): Outcome {
  const { completion, provider, model, verdict } = reply;
  const flags = [...stream.end(completion), ...tokenFlags(redacted, reply), ...readingFlags(redacted, reply)];
  return { status: verdict.status, provider, model, finish_reason: completion.finishReason, flags };
}

/** Applies the block rules' phrases and patterns early, so that a blocked answer is neither judged nor cached. */
export function assertNotBlocked({ call, redacted }: RoutedCall, { text, toolCalls }: Completion): void {
  const guard = call.snapshot.policy.outputGuard(redacted.assembled.plan.task.pinnedKey);
  guard.push([text, ...toolCalls.map((toolCall) => toolCall.arguments)].join("\n"));
  guard.end();
}

/** A token that the model made up cannot be restored, and may stand for a person who does not exist. */
function tokenFlags({ redaction }: RedactedCall, { completion }: Reply): string[] {
  const texts = [completion.text, ...completion.toolCalls.map((toolCall) => toolCall.arguments)];
  return texts.some((text) => redaction.hasUnknownToken(text)) ? ["unknown_token"] : [];
}

/** In JSON only the strings are prose, and each stands by itself. */
function readingFlags({ assembled }: RedactedCall, { completion, verdict }: Reply): string[] {
  if (!assembled.wantsPlainLanguage || verdict.status !== "ok") return [];
  const prose = verdict.json
    ? stringsIn(tryParseJson(verdict.json)).join(".\n")
    : withoutThinking(completion.text, false);
  return isHardToRead(prose) ? ["reading_level"] : [];
}
