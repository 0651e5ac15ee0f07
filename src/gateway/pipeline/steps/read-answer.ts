import { findJson } from "../../../platform/find-json.js";
import { MAX_NESTING, nestsTooDeeply, tryParseJson } from "../../../platform/json.js";
import type { Answer } from "../../calls/event.js";
import { asksForClarification } from "../../prompts/clarification.js";
import type { SchemaFault } from "../../prompts/json-schema.js";
import {
  holdsQuestion,
  isOnlyClarification,
  type OutputContract,
  withoutClarification,
} from "../../prompts/output-contract.js";
import { isQuotedInRefusal } from "../../prompts/refusal.js";
import type { Completion } from "../../providers/provider.js";
import { withoutThinking } from "../../providers/thinking.js";
import type { RedactedCall } from "./redact.js";

/** What a model's answer amounts to. It holds none of the real values. */
export interface Verdict {
  status: Answer["status"];
  /** The part of the text that is the JSON, when that was asked for and the answer is `ok`. */
  json: string | undefined;
  /** Why the answer is not the JSON that was asked for. */
  faults: SchemaFault[];
}

/** The model's own words are read, before any value is restored, so a payload can fake neither a question nor JSON. */
export function readAnswer({ text, outcome }: Completion, { assembled, redaction }: RedactedCall): Verdict {
  if (outcome !== "ok") return { status: outcome, json: undefined, faults: [] };
  const question: Verdict = { status: "needs_clarification", json: undefined, faults: [] };
  if (asksForClarification(assembled.hidesThinking ? text : withoutThinking(text, false))) return question;
  if (!assembled.wantsJson) return { status: "ok", json: undefined, faults: [] };

  // A schema describes real values, such as an email address, so it is checked against a restored copy.
  const candidates = findJson(text)
    .map((json) => ({ json, value: tryParseJson(redaction.restore(json, true)) }))
    .filter(({ value }) => value !== undefined);
  if (candidates.some(({ value }) => holdsQuestion(value))) return question;

  const checked = candidates.map(({ json, value }) => ({
    json,
    faults: isQuotedInRefusal(text, json)
      ? atRoot("must be the answer itself, not JSON quoted in a refusal")
      : faultsOf(value, assembled.plan.task.output),
  }));
  const [usable, other] = checked.filter(({ faults }) => faults.length === 0);
  if (usable && !other) return { status: "ok", json: usable.json, faults: [] };
  // Nothing tells an example or a draft from the answer, so the model is asked which it meant.
  const faults = other ? atRoot("must be one JSON value, not several") : checked.at(-1)?.faults;
  return { status: "ok", json: undefined, faults: faults ?? atRoot("is not JSON") };
}

function faultsOf(value: unknown, contract: OutputContract | undefined): SchemaFault[] {
  if (nestsTooDeeply(value)) return atRoot(`must not nest deeper than ${MAX_NESTING} levels`);
  // A schema may allow an empty object, which a vendor that enforces it can only write with a null question.
  if (isOnlyClarification(value, { allowsNull: contract !== undefined }))
    return atRoot("must hold an answer or a question");
  if (contract) return contract.validate(withoutClarification(value));
  if (typeof value === "string") return atRoot("must not be a bare string");
  return value === null ? atRoot("must not be null") : [];
}

function atRoot(message: string): SchemaFault[] {
  return [{ path: "(root)", message, isMissing: false }];
}
