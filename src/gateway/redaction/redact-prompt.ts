import type { DraftPrompt, Message, PromptText, Tool } from "./draft-prompt.js";
import type { RedactedMessage, RedactedPrompt } from "./redaction.js";
import { FieldTree } from "./structure/field-tree.js";
import type { Reader } from "./structure/reader.js";
import { placeSegments } from "./structure/segments.js";
import { readTool } from "./structure/tool-text.js";
import { wording } from "./wording.js";

/** It gives no example, which could be mistaken for a real token. */
const NOTICE = wording(
  "\n\nPersonal details have been replaced by tokens in square brackets: a type in capitals, an underscore and a " +
    "number. Copy each token exactly, brackets included, and never guess what it stands for. Tokens that differ only " +
    "by a final letter are the same person or thing, written another way.",
  "notice",
);

/** What redaction does to a draft. This is far quicker to copy between threads than a whole prompt. */
export interface PromptEdits {
  /** `texts` has the new text of each segment that changed, at that segment's index. */
  messages: { texts: (string | undefined)[]; toolArguments: string[] }[];
  requestTools: Tool[];
}

/** Hands a draft to the reader. The result gives the edits, once the reader's passages have been searched. */
export function readPrompt({ messages, requestTools }: PromptText, reader: Reader): () => PromptEdits {
  const readMessages = messages.map((message) => readMessage(message, reader));
  const readTools = requestTools.map((tool) => readTool(tool, reader));
  return () => ({ messages: readMessages.map((edit) => edit()), requestTools: readTools.map((edit) => edit()) });
}

function readMessage({ segments, toolCalls = [] }: Message, reader: Reader): () => PromptEdits["messages"][number] {
  const placements = placeSegments(segments, reader);
  const values = toolCalls.map((call) => reader.value(call.arguments, new FieldTree()));
  return () => ({
    texts: segments.map(({ text }, index) => {
      const place = placements.get(index);
      if (!place) return undefined;
      const redacted = "value" in place ? reader.redacted(place.value) : place.passage.redacted(place.from, place.to);
      return redacted === text ? undefined : redacted;
    }),
    toolArguments: values.map((value) => reader.redacted(value)),
  });
}

export function editPrompt(draft: DraftPrompt, edits: PromptEdits, hasTokens: boolean): RedactedPrompt {
  const messages = edits.messages.map(({ texts, toolArguments }, at): RedactedMessage => {
    const { role, segments: drafted, toolCallId, toolCalls: calls } = draft.messages[at] as Message;
    const segments = drafted.map((segment, index) => {
      const text = texts[index];
      if (text === undefined) return segment;
      // The ref named the old text, so it is left out.
      return { text, tier: segment.tier, origin: segment.origin, field: segment.field, pii: segment.pii };
    });
    if (hasTokens && at === 0 && !segments.includes(NOTICE)) segments.push(NOTICE);
    let content = "";
    for (const { text } of segments) content += text;
    if (!calls) return { role, segments, content, toolCallId };
    const toolCalls = calls.map((call, index) => ({ ...call, arguments: toolArguments[index] as string }));
    return { role, segments, content, toolCallId, toolCalls };
  });
  const { requestTools } = edits;
  const tools = [...draft.taskTools, ...requestTools];
  return { messages, tools, requestTools, attachments: draft.attachments } as unknown as RedactedPrompt;
}
