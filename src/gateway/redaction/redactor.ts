import { CallRedaction } from "./call-redaction.js";
import { Passage } from "./passage.js";
import { PhraseIndex } from "./phrase-index.js";
import { type Action, type Finding, KEPT, type Span } from "./pii-types.js";
import type { Context } from "./recognizers/configured.js";
import type { Redactor } from "./redaction.js";
import { search } from "./search.js";
import { lookAlikePattern } from "./tokens.js";

interface RedactorOptions extends Pick<Context, "patterns" | "directory"> {
  readonly types: ReadonlySet<string>;
  readonly allow: readonly string[];
  actionsFor(taskKey: string | undefined): Readonly<Record<string, Action>>;
}

/** A doubtful name is hidden from a vendor, but is no reason to refuse an author's wording. */
const isLikely = ({ type, score }: Finding) => score >= (type === "PERSON" ? 0.75 : 0.6);

/** `find` gives the likely personal data in plain text, whatever the actions. */
export function createRedactor({ types, allow, patterns, directory, actionsFor }: RedactorOptions): Redactor & {
  find(text: string): Span[];
} {
  const allowed = new PhraseIndex();
  for (const term of allow) allowed.add(KEPT, term);
  // A long number after a type, as in a file name, is more likely a real identifier.
  const tokenPattern = new RegExp(`\\[?\\b(?:${[...types].join("|")})_\\d{1,4}[a-z]{0,6}\\b\\]?`, "g");
  const lookAlikes = lookAlikePattern(types);
  const context = { patterns, directory, tokenPattern, allowed: allowed.isEmpty() ? undefined : allowed };

  return {
    begin: (scope) => new CallRedaction(scope, { context, actions: actionsFor(scope.taskKey), lookAlikes }),
    find(text) {
      const passage = new Passage(text);
      search([passage], new PhraseIndex(), context);
      return passage.mentions.filter(isLikely).map(({ type, start, end }) => ({ type, start, end }));
    },
  };
}
