import { z } from "zod";
import type { Store } from "../../platform/store/store.js";
import type { Tier, ToolCall } from "../redaction/draft-prompt.js";
import { toolCallSchema } from "./event.js";

export const sentPromptSchema = z.array(
  z.object({
    role: z.string(),
    parts: z.array(z.object({ tier: z.string(), text: z.string() })),
    tool_calls: z.array(toolCallSchema).optional(),
  }),
);

export type SentPrompt = z.output<typeof sentPromptSchema>;

/** The part of a redacted prompt that the log keeps. */
export interface LoggedPrompt {
  messages: readonly {
    role: string;
    segments: readonly { tier: Tier; text: string; ref?: string }[];
    toolCalls?: readonly ToolCall[];
  }[];
}

interface StoredMessage {
  role: string;
  parts: { tier: Tier; text?: string; ref?: string }[];
  tool_calls?: readonly ToolCall[];
}

/** A copy with nothing else in it, such as attachments. */
export function loggedPartOf({ messages }: LoggedPrompt): LoggedPrompt {
  return {
    messages: messages.map(({ role, segments, toolCalls }) => ({
      role,
      segments: segments.map(({ tier, text, ref }) => ({ tier, text, ref })),
      toolCalls,
    })),
  };
}

/** A prompt as JSON. Long wording goes into `texts`, to be stored once however many calls send it. */
export function packPrompt(prompt: LoggedPrompt, texts: Map<string, string>): string {
  const messages = prompt.messages.map(({ role, segments, toolCalls }): StoredMessage => {
    const parts: StoredMessage["parts"] = [];
    for (const { tier, text, ref } of segments) {
      const last = parts.at(-1);
      if (ref) texts.set(ref, text);
      if (!ref && last?.text !== undefined && last.tier === tier) last.text += text;
      else parts.push(ref ? { tier, ref } : { tier, text });
    }
    return { role, parts, tool_calls: toolCalls };
  });
  return JSON.stringify(messages);
}

/** The prompt as it was sent. Neighbouring segments of one tier are joined into one part. */
export async function unpackPrompt({ db }: Store, json: string): Promise<SentPrompt> {
  const messages: StoredMessage[] = JSON.parse(json);
  const refs = [...new Set(messages.flatMap(({ parts }) => parts.flatMap(({ ref }) => ref ?? [])))];
  const rows =
    refs.length > 0 ? await db.selectFrom("prompt_texts").selectAll().where("ref", "in", refs).execute() : [];
  const texts = new Map(rows.map(({ ref, text }): [string | undefined, string] => [ref, JSON.parse(text)]));
  return messages.map(({ role, parts, tool_calls }) => {
    const runs = parts.map(({ tier, text, ref }) => ({ tier, text: text ?? texts.get(ref) ?? "" }));
    return { role, parts: joinTiers(runs), tool_calls: tool_calls && [...tool_calls] };
  });
}

export function joinTiers(parts: readonly { tier: Tier; text: string }[]): { tier: Tier; text: string }[] {
  const runs: { tier: Tier; text: string }[] = [];
  for (const { tier, text } of parts) {
    const last = runs.at(-1);
    if (last?.tier === tier) last.text += text;
    else runs.push({ tier, text });
  }
  return runs;
}
