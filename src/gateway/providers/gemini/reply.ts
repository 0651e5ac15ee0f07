import { isObject, stringifyJson } from "../../../platform/json.js";
import { field, items, type Reply, text, toolCallId } from "../adapter.js";
import { safeFinishReason } from "../finish-reason.js";
import { reportedUsage, tokenCount } from "../usage.js";
import { statusFault, type VendorFault } from "../vendor-fault.js";

/** `details` are Google's error details, which can say more than the status. */
export function geminiFault(status: unknown, details: unknown, retryAfterMs?: number): VendorFault {
  const detail = (name: string) => items(details).find((entry) => field(entry, name) !== undefined);
  // A wrong key is a 400.
  const badKey = field(detail("reason"), "reason") === "API_KEY_INVALID";
  const delayMs = Number.parseFloat(text(field(detail("retryDelay"), "retryDelay"))) * 1000;
  return statusFault(status, badKey ? "key" : undefined, retryAfterMs ?? (delayMs >= 0 ? delayMs : undefined));
}

/** Adds a whole response, or one event of a stream, to the reply, and gives the text that was added. */
export function readResponse(body: unknown, reply: Reply): string {
  const error = field(body, "error");
  if (error) throw geminiFault(field(error, "code"), field(error, "details"));
  readUsage(field(body, "usageMetadata"), reply);
  if (field(field(body, "promptFeedback"), "blockReason")) reply.finishReason = "content_filter";

  const [candidate] = items(field(body, "candidates"));
  const reason = safeFinishReason(field(candidate, "finishReason"));
  if (reason && reason !== "finish_reason_unspecified") reply.finishReason = reason;

  let added = "";
  for (const part of items(field(field(candidate, "content"), "parts"))) {
    if (!isObject(part) || part.thought) continue;
    added += text(part.text);
    if (!isObject(part.functionCall)) continue;
    const { id, name, args } = part.functionCall;
    const signature = text(part.thoughtSignature);
    reply.toolCalls.push({
      id: toolCallId(id),
      name: text(name),
      arguments: stringifyJson(args ?? {}),
      ...(signature && { thought_signature: signature }),
    });
  }
  reply.text += added;
  return added;
}

/** Each event of a stream has the totals so far. Thoughts are billed as output, but counted apart from it. */
function readUsage(usage: unknown, reply: Reply): void {
  if (!isObject(usage)) return;
  reply.usage =
    reportedUsage({
      input: tokenCount(usage.promptTokenCount) || reply.usage?.input_tokens,
      cached: usage.cachedContentTokenCount,
      output: tokenCount(usage.candidatesTokenCount) + tokenCount(usage.thoughtsTokenCount),
      reasoning: usage.thoughtsTokenCount,
    }) ?? reply.usage;
}
