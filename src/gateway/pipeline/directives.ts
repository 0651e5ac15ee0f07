import { GatewayError } from "../../platform/errors.js";
import { FOOTER } from "../prompts/assemble.js";
import type { Segment } from "../redaction/draft-prompt.js";
import type { RedactedPrompt } from "../redaction/redaction.js";

/**
 * The last look at what a vendor will get. It trusts neither assembly nor redaction: the System tier's wording must
 * open the first message, whole and in order, and the footer must close the last message from the user.
 */
export function demandWholeTiers({ messages }: RedactedPrompt, systemTier: readonly (readonly Segment[])[]): void {
  const [first] = messages;
  if (first?.role !== "system" || !opensWith(first.content, systemTier.flat()))
    throw broken("system_tier", "System tier");
  if (!messages.findLast(({ role }) => role === "user")?.content.endsWith(FOOTER.text))
    throw broken("footer", "footer");
}

function opensWith(content: string, segments: readonly Segment[]): boolean {
  let position = 0;
  let followsValue = false;
  for (const [index, { text, origin }] of segments.entries()) {
    // Redaction may take the short joint of one value that is split over two placeholders, such as a space.
    const isJoint = followsValue && segments[index + 1]?.origin === "value" && !/\p{L}{3}/u.test(text);
    followsValue = origin === "value";
    if (followsValue || isJoint) continue;
    const found = content.indexOf(text, position);
    if (found === -1 || (index === 0 && found > 0)) return false;
    position = found + text.length;
  }
  return segments.length > 0;
}

function broken(rule: string, part: string): GatewayError {
  const message = `The ${part} is not whole in the assembled prompt, so nothing was sent. Tell the gateway's operator.`;
  return new GatewayError("DIRECTIVE_VIOLATION", message, { rule });
}
