import { isObject, parseJsonAnswer } from "../../platform/json.js";
import type { Answer } from "../calls/event.js";
import { FOOTER } from "../prompts/assemble.js";
import type { SchemaFault } from "../prompts/json-schema.js";
import { CLARIFICATION_PROPERTY } from "../prompts/output-contract.js";
import type { Completion } from "../providers/provider.js";
import type { Prepared } from "./prepare.js";

export interface Reading extends Pick<Answer, "status" | "text" | "output" | "tool_calls"> {
  /** Where the answer breaks the task's output schema. */
  faults: SchemaFault[];
}

/** Restores the real values and works out what the model's answer amounts to. */
export function readAnswer(completion: Completion, { redaction, wantsJson, task }: Prepared): Reading {
  const text = redaction.restore(completion.text, wantsJson);
  const tool_calls = completion.toolCalls.map((call) => ({
    ...call,
    arguments: redaction.restore(call.arguments, true),
  }));
  const reading: Reading = { status: completion.outcome, text, output: null, tool_calls, faults: [] };
  if (completion.outcome !== "ok") return reading;

  const parsed = wantsJson ? parseJsonAnswer(text) : undefined;
  if (asksForClarification(completion.text, parsed)) return { ...reading, status: "needs_clarification" };
  const output = withoutClarification(parsed);
  if (!task.output) return { ...reading, output: output ?? null };
  const faults =
    output === undefined
      ? [{ path: "(root)", message: "is not JSON", isMissing: false }]
      : task.output.validate(output);
  return { ...reading, text: output === parsed ? text : JSON.stringify(output), output, faults };
}

export function withoutClarification(parsed: unknown): unknown {
  if (!isObject(parsed) || !(CLARIFICATION_PROPERTY in parsed)) return parsed;
  const { [CLARIFICATION_PROPERTY]: _question, ...output } = parsed;
  return output;
}

/** It reads the model's own words, before any value is restored, so a payload cannot fake it. */
function asksForClarification(text: string, parsed: unknown): boolean {
  if (isObject(parsed) && parsed[CLARIFICATION_PROPERTY]) return true;
  return text.includes("NEED_CLARIFICATION") && text.replaceAll(FOOTER.text, "").includes("NEED_CLARIFICATION");
}
