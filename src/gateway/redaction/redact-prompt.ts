import type { DraftPrompt, Message, ToolCall } from "./draft-prompt.js";
import { type Pace, STEP, type Work } from "./pace.js";
import type { RedactedMessage, RedactedPrompt } from "./redaction.js";
import { FieldTree } from "./structure/field-tree.js";
import type { Reader, Value } from "./structure/reader.js";
import { type Placement, placeSegments } from "./structure/segments.js";
import { readTool } from "./structure/tool-text.js";
import { wording } from "./wording.js";

/** It gives no example, which could be mistaken for a real token. */
const NOTICE = wording(
  "\n\nPersonal details have been replaced by tokens in square brackets: a type in capitals, an underscore and a " +
    "number. Copy each token exactly, brackets included, and never guess what it stands for. Tokens that differ only " +
    "by a final letter are the same person or thing, written another way.",
  "notice",
);

interface ReadMessage {
  readonly message: Message;
  readonly placements: ReadonlyMap<number, Placement>;
  readonly calls: readonly (readonly [call: ToolCall, value: Value])[];
}

/** `redact` searches all that the reader then holds, and says whether the call has tokens. */
export function* redactPrompt(
  draft: DraftPrompt,
  reader: Reader,
  pace: Pace,
  redact: () => Work<boolean>,
): Work<RedactedPrompt> {
  const read: ReadMessage[] = [];
  for (const message of draft.messages) {
    const placements = yield* placeSegments(message.segments, reader, pace);
    const calls: [ToolCall, Value][] = [];
    for (const call of message.toolCalls ?? [])
      calls.push([call, yield* reader.value(call.arguments, new FieldTree())]);
    read.push({ message, placements, calls });
  }
  const readTools = draft.requestTools.map((tool) => readTool(tool, reader));

  const hasTokens = yield* redact();

  const messages: RedactedMessage[] = [];
  for (const entry of read) messages.push(yield* writeMessage(entry, hasTokens && messages.length === 0, reader, pace));
  const requestTools = readTools.map((redacted) => redacted());
  const tools = [...draft.taskTools, ...requestTools];
  return { messages, tools, requestTools, attachments: draft.attachments } as unknown as RedactedPrompt;
}

function* writeMessage(
  { message, placements, calls }: ReadMessage,
  withNotice: boolean,
  reader: Reader,
  pace: Pace,
): Work<RedactedMessage> {
  const segments = [...message.segments];
  for (const [index, placement] of placements) {
    const text =
      "value" in placement
        ? yield* reader.redacted(placement.value)
        : placement.passage.redacted(placement.from, placement.to);
    const segment = segments[index];
    if (segment && text !== segment.text) {
      // The ref named the old text, so it is left out.
      segments[index] = { text, tier: segment.tier, origin: segment.origin, field: segment.field, pii: segment.pii };
    }
    if (pace.due(STEP)) yield;
  }
  if (withNotice && !segments.includes(NOTICE)) segments.push(NOTICE);

  let content = "";
  for (const { text } of segments) content += text;
  const { role, toolCallId } = message;
  if (!message.toolCalls) return { role, segments, content, toolCallId };
  const toolCalls: ToolCall[] = [];
  for (const [call, value] of calls) toolCalls.push({ ...call, arguments: yield* reader.redacted(value) });
  return { role, segments, content, toolCallId, toolCalls };
}
