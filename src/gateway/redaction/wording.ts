import { sha256 } from "../../platform/sha256.js";
import type { Segment, Tier } from "./draft-prompt.js";

/** Shorter wording takes less room in an event than a reference to it would. */
const SHORTEST_SHARED_TEXT = 40;

export function refOf(text: string): Segment["ref"] {
  return text.length < SHORTEST_SHARED_TEXT ? undefined : sha256(text).slice(0, 24);
}

/** Wording of the gateway's own. It hashes the text, so make it once and not for each call. */
export function wording(text: string, tier: Tier): Segment {
  return { text, tier, origin: "template", ref: refOf(text) };
}
