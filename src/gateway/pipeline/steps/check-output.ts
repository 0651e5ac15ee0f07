import { isObject, parseJsonAnswer } from "../../../platform/json.js";
import type { Answer, CallEvent } from "../../calls/event.js";
import { FOOTER } from "../../prompts/assemble.js";
import type { SchemaFault } from "../../prompts/json-schema.js";
import { CLARIFICATION_PROPERTY, withoutClarification } from "../../prompts/output-contract.js";
import type { Completion } from "../../providers/provider.js";
import type { Reply } from "./ask-models.js";
import type { RedactedCall } from "./redact.js";
import type { RoutedCall } from "./route.js";

/** What a model's answer amounts to. It holds none of the answer's values. */
export interface Verdict {
  status: Answer["status"];
  /** JSON was asked for, and the answer has some. */
  hasOutput: boolean;
  /** Where the answer breaks the task's output schema. */
  faults: SchemaFault[];
}

/** How a call that passed every check ended. `flags` are those of the output rules. */
export type Outcome = Pick<CallEvent, "status" | "provider" | "model" | "finish_reason" | "flags">;

/** Applies the policy's output rules, and throws on a block rule. */
export function checkOutput({ stream }: RoutedCall, { completion, provider, model, verdict }: Reply): Outcome {
  const flags = stream.end(completion);
  return { status: verdict.status, provider, model, finish_reason: completion.finishReason, flags };
}

/** A schema describes real values, such as an email address, so it is checked against a restored copy of the answer. */
export function judgeAnswer({ text, outcome }: Completion, { assembled, redaction }: RedactedCall): Verdict {
  if (outcome !== "ok") return { status: outcome, hasOutput: false, faults: [] };
  const parsed = assembled.wantsJson ? parseJsonAnswer(redaction.restore(text, true)) : undefined;
  if (asksForClarification(text, parsed)) return { status: "needs_clarification", hasOutput: false, faults: [] };

  const output = withoutClarification(parsed);
  const contract = assembled.plan.task.output;
  if (output === undefined) {
    const faults = contract ? [{ path: "(root)", message: "is not JSON", isMissing: false }] : [];
    return { status: "ok", hasOutput: false, faults };
  }
  return { status: "ok", hasOutput: output !== null, faults: contract?.validate(output) ?? [] };
}

/** It reads the model's own words, before any value is restored, so a payload cannot fake it. */
function asksForClarification(text: string, parsed: unknown): boolean {
  if (isObject(parsed) && parsed[CLARIFICATION_PROPERTY]) return true;
  return text.includes("NEED_CLARIFICATION") && text.replaceAll(FOOTER.text, "").includes("NEED_CLARIFICATION");
}
