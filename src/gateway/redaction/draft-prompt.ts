import type { JsonObject } from "../../platform/json.js";
import { isLarge } from "../../platform/threads/is-large.js";

/** Where a stretch of a prompt comes from. `notice` is the gateway's own advice to the model. */
export type Tier = "system" | "notice" | "task" | "history" | "situation" | "welfare" | "footer";

export interface Segment {
  readonly text: string;
  readonly tier: Tier;
  /** Template wording is context for the detectors and is kept. Values are searched and redacted. */
  readonly origin: "template" | "value";
  /** The hash of long template wording, under which the log stores it once. Absent when the text was changed. */
  readonly ref?: string;
  /** The placeholder or property that a value came from, such as `CLIENT_NAME` or `phone`. */
  readonly field?: string;
  /** The type that the template declares for the value, such as `PERSON`. */
  readonly pii?: string;
}

export interface ToolCall {
  readonly id: string;
  readonly name: string;
  /** JSON text. */
  readonly arguments: string;
  /** Gemini's opaque record of its reasoning, which a follow-up must send back. */
  readonly thought_signature?: string;
}

export interface Message {
  readonly role: "system" | "user" | "assistant" | "tool";
  readonly segments: readonly Segment[];
  readonly toolCalls?: readonly ToolCall[];
  /** On a `tool` message, the call that it answers. */
  readonly toolCallId?: string;
}

export interface Tool {
  readonly name: string;
  readonly description?: string;
  readonly parameters?: JsonObject;
  readonly strict?: boolean;
}

export interface Attachment {
  readonly media_type: "image/png" | "image/jpeg" | "image/webp" | "image/gif" | "application/pdf";
  /** Base64. */
  readonly data: string;
}

/** An assembled prompt that still holds personal data. The first message is the System tier. */
export interface DraftPrompt {
  readonly messages: readonly Message[];
  /** Declared by the task, so they are template wording. */
  readonly taskTools: readonly Tool[];
  /** Declared by the request, so their text is searched like any value. */
  readonly requestTools: readonly Tool[];
  readonly attachments: readonly Attachment[];
}

/** The parts of a prompt that the redactor and the input rules read. */
export type PromptText = Pick<DraftPrompt, "messages" | "requestTools">;

/** Template wording is not searched, so however long it is, it does not count. */
export function isLargePrompt({ messages, requestTools }: PromptText): boolean {
  const searched: unknown[] = [requestTools];
  for (const { segments, toolCalls } of messages) {
    for (const { origin, text } of segments) if (origin === "value") searched.push(text);
    if (toolCalls) searched.push(toolCalls);
  }
  return isLarge(searched);
}
