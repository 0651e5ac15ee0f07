import { GatewayError } from "../../platform/errors.js";
import type { PromptText } from "./draft-prompt.js";
import type { Mention } from "./passage.js";
import { PhraseIndex } from "./phrase-index.js";
import type { Action } from "./pii-types.js";
import type { Context } from "./recognizers/configured.js";
import { type PromptEdits, readPrompt } from "./redact-prompt.js";
import type { RedactedText, RedactionScope } from "./redaction.js";
import { search } from "./search.js";
import { FieldTree } from "./structure/field-tree.js";
import { Reader } from "./structure/reader.js";
import { Tokens } from "./tokens.js";

/** What the policy says for one task. */
export interface Settings {
  readonly context: Context;
  readonly actions: Readonly<Record<string, Action>>;
  readonly lookAlikes: RegExp;
}

/** All that one call has learnt. It holds only data, so that it can move between threads. */
export class CallState {
  readonly known = new PhraseIndex();
  readonly tokens = new Tokens();

  /** `scope` is dropped once it has been read. */
  constructor(public scope?: RedactionScope) {}
}

/** The steps of a `Redaction`. They are the same code on the request thread and on a worker. */
const STEPS = {
  prompt(draft: PromptText, state: CallState, settings: Settings): PromptEdits {
    const reader = new Reader();
    const edits = readPrompt(draft, reader);
    for (const { segments } of draft.messages) {
      for (const { origin, text } of segments)
        if (origin === "template") state.tokens.reserve(text, settings.lookAlikes);
    }
    tokenize(reader, state, settings);
    state.tokens.markSent();
    return edits();
  },

  text(text: string, state: CallState, settings: Settings): RedactedText {
    const reader = new Reader();
    const value = reader.value(text, new FieldTree());
    tokenize(reader, state, settings);
    return reader.redacted(value) as RedactedText;
  },

  scrub(answer: string, state: CallState, { context }: Settings): RedactedText {
    const reader = new Reader();
    const value = reader.value(answer, new FieldTree());
    readScope(state, context);
    search(reader.passages, state.known, context);
    for (const { mentions } of reader.passages) {
      for (const mention of mentions) mention.replacement = `[${mention.type}]`;
    }
    return reader.redacted(value) as RedactedText;
  },
};

export type Step = keyof typeof STEPS;
export type Input<Name extends Step> = Parameters<(typeof STEPS)[Name]>[0];
export type Output<Name extends Step> = ReturnType<(typeof STEPS)[Name]>;

export function runStep<Name extends Step>(name: Name, input: Input<Name>, state: CallState, settings: Settings) {
  return STEPS[name](input as PromptText & string, state, settings) as Output<Name>;
}

function tokenize({ passages }: Reader, state: CallState, { context, actions, lookAlikes }: Settings): void {
  const names = readScope(state, context);
  search(passages, state.known, context);
  const mentions: Mention[] = [];
  for (const { text, mentions: found } of passages) {
    state.tokens.reserve(text, lookAlikes);
    for (const mention of found) if (isHidden(mention.type, actions)) mentions.push(mention);
  }
  if (mentions.length + names.length > 0) state.tokens.assign(mentions, names, actions);
}

/** Learns the caller's known values and the people of the payload, and gives the names among them. */
function readScope(state: CallState, context: Context): string[] {
  const { known = [], payload } = state.scope ?? {};
  const names: string[] = [];
  for (const { type, value } of known) {
    state.known.add(type, value);
    if (type === "PERSON") names.push(value);
  }
  if (payload !== undefined) {
    const reader = new Reader();
    reader.names(payload, new FieldTree());
    search(reader.passages, state.known, context);
    for (const { mentions } of reader.passages) {
      for (const { type, owner, value } of mentions) if (type === "PERSON") names.push(owner ?? value);
    }
  }
  state.scope = undefined;
  return names;
}

function isHidden(type: string, actions: Settings["actions"]): boolean {
  const action = actions[type];
  if (action !== "block") return action !== "allow";
  throw new GatewayError(
    "DIRECTIVE_VIOLATION",
    `The request holds a value of type ${type}, which the policy does not let through. Remove it, or ask the operator to change the action for ${type}.`,
    { rule: `pii.${type}` },
  );
}
