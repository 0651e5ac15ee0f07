import { stringifyJson, tryParseJson } from "../../../platform/json.js";
import type { Answer, CallEvent } from "../../calls/event.js";
import { withoutClarification } from "../../prompts/output-contract.js";
import type { Reply } from "./ask-models.js";
import type { RedactedCall } from "./redact.js";
import type { RoutedCall } from "./route.js";

/** Puts the real values back in place of the tokens, and sends a streaming caller the rest of the text. */
export async function restore({ call, redacted, stream }: RoutedCall, reply: Reply, event: CallEvent): Promise<Answer> {
  const { completion, provider, verdict } = reply;
  const { assembled, redaction } = redacted;
  const written = redaction.restore(verdict.json ?? completion.text, assembled.wantsJson);
  const parsed = verdict.json ? tryParseJson(written) : null;
  const output = withoutClarification(parsed);
  // Clients of the OpenAI protocol parse the text, so it is the output and no more.
  const text = output === parsed ? written : stringifyJson(output);
  const tool_calls = completion.toolCalls.map((toolCall) => ({
    ...toolCall,
    arguments: redaction.restore(toolCall.arguments, true),
  }));

  const remaining = stream.remainingText(text);
  if (remaining !== "") await call.onText?.(remaining);
  return toAnswer(redacted, event, { status: verdict.status, text, output, tool_calls, provider });
}

export function toAnswer(
  { assembled: { plan }, templateHash, renderHash }: RedactedCall,
  event: CallEvent,
  {
    status,
    text,
    output,
    tool_calls,
    provider,
  }: Pick<Answer, "status" | "text" | "output" | "tool_calls" | "provider">,
): Answer {
  return {
    id: event.id,
    task_key: plan.task.key,
    version: plan.task.version,
    variant: plan.variant.name,
    config: event.config,
    status,
    text,
    output,
    tool_calls,
    provider,
    model: event.model,
    finish_reason: event.finish_reason,
    usage: event.usage,
    cost_usd: event.cost_usd,
    cached: event.cached,
    latency_ms: event.latency_ms,
    redactions: event.redactions,
    flags: event.flags,
    template_hash: templateHash,
    render_hash: renderHash,
  };
}
