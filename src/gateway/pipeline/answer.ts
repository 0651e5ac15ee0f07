import { parseJsonAnswer } from "../../platform/json.js";
import type { Answer } from "../calls/event.js";
import type { Completion } from "../providers/provider.js";
import type { Call, Services } from "./call.js";
import { generate } from "./generate.js";
import type { Ledger } from "./ledger.js";
import { createOutlet } from "./outlet.js";
import type { Prepared } from "./prepare.js";
import { withoutClarification } from "./read-answer.js";

/** The part of an answer that holds real values, and so is not in the ledger. */
export interface Restored extends Pick<Answer, "status" | "text" | "output" | "tool_calls" | "provider"> {
  /** The end of the text, which a stream holds back until the call is recorded. */
  unsent: string;
}

export async function answerFromModel(
  call: Call,
  prepared: Prepared,
  ledger: Ledger,
  services: Services,
): Promise<Restored> {
  const { event } = ledger;
  const outlet = createOutlet(call, prepared);
  const { completion, provider, model, reading } = await generate({
    call,
    prepared,
    ledger,
    services,
    outlet,
  });
  const flags = outlet.check(completion);
  if (flags.length > 0) event.flags = [...new Set([...event.flags, ...flags])];
  event.status = reading.status;
  event.provider = provider;
  event.model = model;
  event.finish_reason = completion.finishReason;
  if (event.content_stored) await noteContent(ledger, completion, prepared, reading.output !== null);
  const { status, text, output, tool_calls } = reading;
  return { status, text, output, tool_calls, provider, unsent: outlet.unsent(text) };
}

/** With no provider to ask, the answer is the prompt as a vendor would have had it. */
export function answerOffline({ prompt }: Prepared, { event }: Ledger): Restored {
  const text = prompt.messages.map(({ role, content }) => `--- ${role} ---\n${content}`).join("\n\n");
  event.status = "dry_run";
  event.provider = "offline";
  if (event.content_stored) event.text = text;
  return { status: "dry_run", text, output: null, tool_calls: [], provider: "offline", unsent: text };
}

/** A model can write personal data of its own, so its answer is searched before it is stored. */
async function noteContent(
  { event }: Ledger,
  { text, toolCalls }: Completion,
  { redaction }: Prepared,
  hasOutput: boolean,
) {
  event.text = await redaction.scrub(text);
  if (hasOutput) event.output = withoutClarification(parseJsonAnswer(event.text)) ?? null;
  for (const { id, name, arguments: json } of toolCalls)
    event.tool_calls.push({ id, name, arguments: await redaction.scrub(json) });
}
