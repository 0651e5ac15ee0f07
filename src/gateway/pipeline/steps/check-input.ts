import { GatewayError } from "../../../platform/errors.js";
import type { InputCheck } from "../../policy/input-check.js";
import { FOOTER } from "../../prompts/assemble.js";
import { isWrapped, wrapUntrusted } from "../../prompts/language/render.js";
import type { Segment } from "../../redaction/draft-prompt.js";
import type { RedactedPrompt } from "../../redaction/redaction.js";
import type { Call } from "../call.js";
import { assemble } from "./assemble.js";
import { type RedactedCall, redact } from "./redact.js";

/** Applies the policy's input rules, and throws on a block rule. */
export function checkInput({ snapshot }: Call, { assembled, prompt }: RedactedCall): Promise<InputCheck> {
  assertTiersIntact(prompt, assembled.tiers.system);
  return snapshot.policy.checkInput(prompt, assembled.plan.task.pinnedKey);
}

/** Wraps each doubtful value as untrusted. Only the redactor makes a prompt, so the changed draft goes through it again. */
export async function markUntrusted(
  call: Call,
  redacted: RedactedCall,
  { doubtful }: InputCheck,
): Promise<RedactedCall> {
  if (doubtful.size === 0) return redacted;
  const { assembled, prompt } = redacted;
  const needsWrapping = prompt.messages.map(({ segments }) =>
    segments.map((segment, index) => doubtful.has(segment) && !isWrapped(segments, index)),
  );
  if (!needsWrapping.flat().includes(true)) return redacted;

  // This adds the notice that explains the tags. It follows the System tier, so every value keeps its place.
  const noticed = assemble(call, { ...assembled, tiers: { ...assembled.tiers, hasUntrusted: true } });
  const messages = noticed.draft.messages.map((message, at) => ({
    ...message,
    segments: message.segments.flatMap((segment, index) =>
      needsWrapping[at]?.[index] ? wrapUntrusted(segment) : segment,
    ),
  }));
  const marked = await redact(call, { ...noticed, draft: { ...noticed.draft, messages } });
  assertTiersIntact(marked.prompt, assembled.tiers.system);
  return marked;
}

/**
 * A last check of what a vendor will get. It trusts neither assembly nor redaction: the System tier's wording must
 * open the first message, whole and in order, and the footer must close the last message from the user.
 */
export function assertTiersIntact({ messages }: RedactedPrompt, systemTier: readonly (readonly Segment[])[]): void {
  const [first] = messages;
  if (first?.role !== "system" || !opensWith(first.content, systemTier.flat()))
    throw damagedTier("system_tier", "System tier");
  if (!messages.findLast(({ role }) => role === "user")?.content.endsWith(FOOTER.text))
    throw damagedTier("footer", "footer");
}

function opensWith(content: string, segments: readonly Segment[]): boolean {
  let position = 0;
  let followsValue = false;
  for (const [index, { text, origin }] of segments.entries()) {
    // When one name spans two placeholders, its token also replaces the short separator between them.
    const isSeparator = followsValue && segments[index + 1]?.origin === "value" && !/\p{L}{3}/u.test(text);
    followsValue = origin === "value";
    if (followsValue || isSeparator) continue;
    const found = content.indexOf(text, position);
    if (found === -1 || (index === 0 && found > 0)) return false;
    position = found + text.length;
  }
  return segments.length > 0;
}

function damagedTier(rule: string, part: string): GatewayError {
  const message = `The ${part} is not whole in the assembled prompt, so nothing was sent. Tell the gateway's operator.`;
  return new GatewayError("DIRECTIVE_VIOLATION", message, { rule });
}
