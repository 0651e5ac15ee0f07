import type { Segment, Tier } from "../../pii/draft-prompt.js";
import { sha256 } from "../../sha256.js";
import type { TextNode } from "./nodes.js";

/** Shorter wording takes less room in an event than a reference to it would. */
const SHORTEST_SHARED_TEXT = 40;

export function textNode(text: string): TextNode {
  return { kind: "text", text, ref: text.length < SHORTEST_SHARED_TEXT ? undefined : sha256(text).slice(0, 24) };
}

/** Wording of the gateway's own. It hashes the text, so make it once and not for each call. */
export function wording(text: string, tier: Tier): Segment {
  return { text, tier, origin: "template", ref: textNode(text).ref };
}
