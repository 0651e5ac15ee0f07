import type { Caller } from "../../gateway/auth/caller.js";
import { type Answer, newCallId } from "../../gateway/calls/event.js";
import { readCall } from "../../gateway/calls/read-calls.js";
import type { Call } from "../../gateway/pipeline/call.js";
import type { Pipeline } from "../../gateway/pipeline/create-pipeline.js";
import type { InvokeRequest } from "../../gateway/pipeline/request.js";
import type { KnownValue, RedactedPrompt, Redaction, Redactor } from "../../gateway/redaction/redaction.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { type GatewayError, toGatewayError } from "../../platform/errors.js";
import { isObject } from "../../platform/json.js";
import type { Store } from "../../platform/store/store.js";

export interface TestContext {
  /** Attachments are read from `dir`, since a snapshot holds only text. */
  gateway: { dir: string; pipeline: Pipeline; store: Store };
  /** It need not be the live one. */
  snapshot: Snapshot;
  caller: Caller;
  signal?: AbortSignal;
}

interface Asked extends Pick<Answer, "id" | "model" | "cost_usd"> {
  reply: Answer | GatewayError;
  /** What the call hid from the vendor. */
  hidden: KnownValue[];
}

/** Makes one call through the pipeline. A failure is returned with its cost, not thrown. */
export async function ask(
  { gateway, snapshot, caller, signal }: TestContext,
  request: InvokeRequest,
  overrides?: Call["overrides"],
): Promise<Asked> {
  const id = newCallId();
  const hidden: KnownValue[] = [];
  const policy = { ...snapshot.policy, redactor: recordingRedactor(snapshot.policy.redactor, hidden) };
  const call = { id, caller, snapshot: { ...snapshot, policy }, signal, request, overrides };
  try {
    const reply = await gateway.pipeline.invoke({ ...call, mayUseDrafts: true, skipsCache: true });
    return { id, model: reply.model, cost_usd: reply.cost_usd, reply, hidden };
  } catch (error) {
    const event = await readCall(gateway.store, caller, id).catch(() => undefined);
    return { id, model: event?.model ?? null, cost_usd: event?.cost_usd ?? null, reply: toGatewayError(error), hidden };
  }
}

/**
 * Records the values that a call redacts. In the restored answer they have lost their labels, so a date of birth looks
 * like any date. With this list, the evaluator's call and the stored run can redact them again.
 */
function recordingRedactor(redactor: Redactor, hidden: KnownValue[]): Redactor {
  return {
    begin(scope) {
      const redaction = redactor.begin(scope);
      const redactPrompt = redaction.prompt.bind(redaction);
      hidden.push(...(scope.known ?? []));
      redaction.prompt = async (draft) => {
        const prompt = await redactPrompt(draft);
        for (const value of valuesHiddenIn(prompt, redaction, scope.payload)) hidden.push(value);
        return prompt;
      };
      return redaction;
    },
  };
}

function* valuesHiddenIn({ messages }: RedactedPrompt, redaction: Redaction, payload: unknown): Generator<KnownValue> {
  const sent = JSON.stringify(messages.map(({ content, toolCalls }) => [content, toolCalls]));
  const found = sent.matchAll(/\[([A-Z][A-Z0-9_]*)_\d+[a-z]*\]/g);
  for (const [token, type] of new Map(Array.from(found, ([token, type = ""]) => [token, type]))) {
    const value = redaction.restore(token, false);
    if (value !== token) yield { type, value };
  }
  // A masked value has no token to restore, but an evaluator is given the variable that it came from.
  for (const { text, field = "" } of messages.flatMap(({ segments }) => segments)) {
    const type = /^\[([A-Z][A-Z_]*)\]$/.exec(text)?.[1];
    const value = isObject(payload) ? payload[field] : undefined;
    if (type && value !== text && ["string", "number", "bigint"].includes(typeof value))
      yield { type, value: String(value) };
  }
}
