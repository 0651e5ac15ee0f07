import type { Reply } from "./adapter.js";
import { readFinishReason } from "./finish-reason.js";
import type { Model } from "./model.js";
import type { ChatRequest, Completion } from "./provider.js";
import { ThinkingFilter, withoutThinking } from "./thinking.js";
import { VendorFault } from "./vendor-fault.js";

const VISIBLE = /[^\s\p{Cc}\p{Cf}]/u;

/** What a vendor's reply amounts to. Throws a `VendorFault` for one that is no answer, so that another is asked for. */
export function toCompletion(reply: Reply, request: ChatRequest): Completion {
  if (reply.finishReason === undefined) throw new VendorFault("broken");
  const { outcome, finishReason } = reply.refused
    ? { outcome: "refused" as const, finishReason: reply.finishReason }
    : readFinishReason(reply.finishReason, reply.toolCalls.length > 0);
  // Thinking alone is no answer, even for a caller who is shown it.
  const mayBeThinking = request.hidesThinking || /^\s*<think/i.test(reply.text);
  const answer = mayBeThinking ? withoutThinking(reply.text, request.json !== undefined) : reply.text;
  if (outcome === "ok" && !VISIBLE.test(answer)) throw new VendorFault("empty");
  // A tool call that was cut short or filtered must not be run.
  const toolCalls = outcome === "tool_calls" ? reply.toolCalls : [];
  const text = request.hidesThinking ? answer : reply.text;
  return { text, toolCalls, outcome, finishReason, lacksFinishReason: reply.lacksFinishReason };
}

/**
 * Gives the part of each piece of a stream that may go to the reader, so that the reader always has the start of the
 * completion's text. Blank text at the start is held back, so that an empty answer can still be asked for again.
 */
export function createTextFilter(
  request: ChatRequest,
  model: Model,
  resetStream: (() => boolean) | undefined,
): (piece: string) => string {
  let blank: string | undefined = "";
  const onRetract = () => {
    if (blank === undefined && !resetStream?.()) throw new VendorFault("thinking");
    blank = "";
  };
  const options = { isJson: request.json !== undefined, waitsForTag: model.startsInThinking, onRetract };
  const filter = request.hidesThinking ? new ThinkingFilter(options) : undefined;

  return (piece) => {
    const text = filter ? filter.push(piece) : piece;
    if (blank === undefined) return text;
    const start = blank + text;
    blank = VISIBLE.test(text) ? undefined : start;
    return blank === undefined ? start : "";
  };
}
