import type { ToolCall } from "../../../gateway/redaction/draft-prompt.js";

const SEPARATOR = "__thought__";

/**
 * OpenAI's protocol has no field for Gemini's thought signature. Every client sends the id back, so the id carries it.
 */
export function packToolCallId({ id, thought_signature }: ToolCall): string {
  return thought_signature ? id + SEPARATOR + thought_signature : id;
}

export function unpackToolCallId(packed: string): Pick<ToolCall, "id" | "thought_signature"> {
  const at = packed.indexOf(SEPARATOR);
  return at === -1
    ? { id: packed }
    : { id: packed.slice(0, at), thought_signature: packed.slice(at + SEPARATOR.length) };
}
