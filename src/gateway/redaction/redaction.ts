import type { Attachment, DraftPrompt, Message, Tool } from "./draft-prompt.js";

declare const redacted: unique symbol;

/** Only the redactor makes these two types, and vendors accept nothing else. */
export type RedactedText = string & { readonly [redacted]: true };

export interface RedactedPrompt {
  readonly [redacted]: true;
  readonly messages: readonly RedactedMessage[];
  readonly tools: readonly Tool[];
  /** Those of `tools` that the request declared, whose text the input rules read. */
  readonly requestTools: readonly Tool[];
  /** They travel with the last user message. */
  readonly attachments: readonly Attachment[];
}

export interface RedactedMessage extends Message {
  /** The segments, joined. */
  readonly content: string;
}

export interface KnownValue {
  type: string;
  value: string;
}

export interface RedactionScope {
  /** With its minor version. Absent outside a task, as when a memory snippet is stored. */
  taskKey?: string;
  known?: readonly KnownValue[];
  /** The payload. People in its personal fields are known to the call even if the template leaves those fields out. */
  payload?: unknown;
}

/** One finding that was hidden, and why. */
export interface Explanation extends KnownValue {
  token: string;
  /** How sure its recognizer was, from 0 to 1. */
  score: number;
  reason: string;
}

export interface Restorer {
  push(chunk: string): string;
  end(): string;
}

/** The tokens of one call. They live as long as this object and are never stored. */
export interface Redaction {
  /** May be called again with more messages, as a repair attempt does: values keep their tokens. */
  prompt(draft: DraftPrompt): Promise<RedactedPrompt>;
  /** For a caller's text that leaves outside a prompt: embeddings input, stop sequences. */
  text(text: string): Promise<RedactedText>;
  /** For a model's answer on its way to the log. Keeps tokens, hides anything else found, and never blocks or counts. */
  scrub(answer: string): Promise<RedactedText>;
  /** Distinct values by type. */
  counts(): Record<string, number>;
  /** What `prompt` and `text` have hidden so far, in order. */
  explain(): Explanation[];
  /** Whether a model's answer holds a token that this call never gave out, and that was not in its input either. */
  hasUnknownToken(answer: string): boolean;
  /** Values that land inside a JSON string are escaped. `json` says that JSON was asked for; otherwise it is sensed. */
  restore(answer: string, json?: boolean): string;
  restorer(json?: boolean): Restorer;
}

export interface Redactor {
  begin(scope: RedactionScope): Redaction;
}
