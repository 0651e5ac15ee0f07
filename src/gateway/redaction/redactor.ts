import { CallRedaction } from "./call-redaction.js";
import type { DetectorOptions } from "./detect/detect.js";
import { PhraseIndex } from "./detect/phrase-index.js";
import { fold } from "./fold.js";
import { Pace, runAtOnce } from "./pace.js";
import { Passage } from "./passage.js";
import { type Action, KEPT, type Span } from "./pii-types.js";
import type { Redactor } from "./redaction.js";
import { search } from "./search.js";
import { lookAlikePattern } from "./tokens.js";

interface RedactorOptions extends Pick<DetectorOptions, "patterns" | "directory"> {
  readonly types: ReadonlySet<string>;
  readonly allow: readonly string[];
  actionsFor(taskKey: string | undefined): Readonly<Record<string, Action>>;
}

/** `find` gives what would be redacted in plain text, whatever the actions. */
export function createRedactor({ types, allow, patterns, directory, actionsFor }: RedactorOptions): Redactor & {
  find(text: string): Span[];
} {
  const allowed = new PhraseIndex();
  for (const term of allow) allowed.add(KEPT, fold(term));
  // A long number after a type, as in a file name, is more likely a real identifier.
  const tokenPattern = new RegExp(`\\b(?:${[...types].join("|")})_\\d{1,4}[a-z]{0,6}\\b`, "g");
  const lookAlikes = lookAlikePattern(types);
  const detectors = { patterns, directory, tokenPattern, allowed: allowed.isEmpty() ? undefined : allowed };

  return {
    begin: (scope) => new CallRedaction(scope, actionsFor(scope.taskKey), detectors, lookAlikes),
    find(text) {
      const passage = new Passage(text);
      runAtOnce(search([passage], new PhraseIndex(), detectors, new Pace()));
      return passage.mentions.map(({ type, start, end }) => ({ type, start, end }));
    },
  };
}
