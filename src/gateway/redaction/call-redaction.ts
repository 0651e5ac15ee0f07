import { GatewayError } from "../../platform/errors.js";
import type { DraftPrompt } from "./draft-prompt.js";
import { Pace, runPaced, STEP, type Work } from "./pace.js";
import type { Mention } from "./passage.js";
import { PhraseIndex } from "./phrase-index.js";
import type { Action } from "./pii-types.js";
import type { Context } from "./recognizers/configured.js";
import { redactPrompt } from "./redact-prompt.js";
import type { Explanation, RedactedPrompt, RedactedText, Redaction, RedactionScope, Restorer } from "./redaction.js";
import { createRestorer, tokensIn } from "./restorer.js";
import { search } from "./search.js";
import { FieldTree } from "./structure/field-tree.js";
import { Reader } from "./structure/reader.js";
import { mayHoldToken, Tokens } from "./tokens.js";

export class CallRedaction implements Redaction {
  private readonly known = new PhraseIndex();
  private readonly tokens: Tokens;
  private readonly pace = new Pace();
  private readonly hidden: Mention[][] = [];
  /** Emptied once it has been read. */
  private scope: RedactionScope;

  constructor(
    scope: RedactionScope,
    private readonly actions: Readonly<Record<string, Action>>,
    private readonly context: Context,
    lookAlikes: RegExp,
  ) {
    this.scope = scope;
    this.tokens = new Tokens(lookAlikes);
  }

  prompt(draft: DraftPrompt): Promise<RedactedPrompt> {
    const reader = new Reader(this.pace);
    return runPaced(redactPrompt(draft, reader, this.pace, () => this.redactDraft(draft, reader)));
  }

  text(text: string): Promise<RedactedText> {
    return runPaced(this.rewrite(text, (reader) => this.tokenize(reader)));
  }

  scrub(answer: string): Promise<RedactedText> {
    return runPaced(this.rewrite(answer, (reader) => this.mask(reader)));
  }

  counts(): Record<string, number> {
    return { ...this.tokens.entities.counts };
  }

  explain(): Explanation[] {
    return this.hidden.flat().map(({ replacement, value, type, score, reason }) => {
      return { token: replacement, value, type, score: Number(score.toFixed(2)), reason };
    });
  }

  hasUnknownToken(answer: string): boolean {
    return tokensIn(answer).some((name) => this.tokens.isUnknown(name));
  }

  restore(answer: string, json?: boolean): string {
    const restorer = this.restorer(json);
    return restorer.push(answer) + restorer.end();
  }

  restorer(json?: boolean): Restorer {
    return createRestorer(this.tokens.values, json);
  }

  private *rewrite(text: string, replace: (reader: Reader) => Work): Work<RedactedText> {
    const reader = new Reader(this.pace);
    const value = yield* reader.value(text, new FieldTree());
    yield* replace(reader);
    return (yield* reader.redacted(value)) as RedactedText;
  }

  private *redactDraft({ messages }: DraftPrompt, reader: Reader): Work<boolean> {
    for (const { segments } of messages) {
      for (const { origin, text } of segments)
        if (origin === "template" && mayHoldToken(text)) yield* this.tokens.reserve(text, this.pace);
    }
    yield* this.tokenize(reader);
    this.tokens.markSent();
    return this.tokens.values.size > 0;
  }

  private *tokenize(reader: Reader): Work {
    const names = this.scope.known || this.scope.payload ? yield* this.readScope() : [];
    yield* search(reader.passages, this.known, this.context, this.pace);
    const mentions: Mention[] = [];
    for (const { text, mentions: found } of reader.passages) {
      if (mayHoldToken(text)) yield* this.tokens.reserve(text, this.pace);
      for (const mention of found) if (this.isHidden(mention.type)) mentions.push(mention);
      if (this.pace.due(STEP / 8)) yield;
    }
    if (mentions.length + names.length > 0) yield* this.tokens.assign(mentions, names, this.actions, this.pace);
    this.hidden.push(mentions);
  }

  private *mask({ passages }: Reader): Work {
    yield* this.readScope();
    yield* search(passages, this.known, this.context, this.pace);
    for (const { mentions } of passages) {
      for (const mention of mentions) mention.replacement = `[${mention.type}]`;
    }
  }

  /** Learns the caller's known values and the people of the payload, and gives the names among them. */
  private *readScope(): Work<string[]> {
    const { known = [], payload } = this.scope;
    const names: string[] = [];
    for (const { type, value } of known) {
      this.known.add(type, value);
      if (type === "PERSON") names.push(value);
      if (this.pace.due(STEP + value.length)) yield;
    }
    if (payload !== undefined) {
      const reader = new Reader(this.pace);
      yield* reader.names(payload, new FieldTree());
      yield* search(reader.passages, this.known, this.context, this.pace);
      for (const { mentions } of reader.passages) {
        for (const { type, owner, value } of mentions) if (type === "PERSON") names.push(owner ?? value);
      }
    }
    this.scope = {};
    return names;
  }

  private isHidden(type: string): boolean {
    const action = this.actions[type];
    if (action !== "block") return action !== "allow";
    throw new GatewayError(
      "DIRECTIVE_VIOLATION",
      `The request holds a value of type ${type}, which the policy does not let through. Remove it, or ask the operator to change the action for ${type}.`,
      { rule: `pii.${type}` },
    );
  }
}
