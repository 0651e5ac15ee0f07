import { z } from "zod";
import type { Side } from "./rules.js";

/** What a rule's judge is given. */
export function judgePayload(text: string, side: Side) {
  return { TEXT: text, SIDE: side };
}

/** What it must answer. */
export const verdictSchema = z.object({ verdict: z.enum(["pass", "fail"]), reason: z.string() });
