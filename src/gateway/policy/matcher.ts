import type { Triggers } from "./classifier/triggers.js";
import { findMatch, type Pattern } from "./safe-pattern.js";

export const NO_MATCH = Number.POSITIVE_INFINITY;

/** One way in which a rule recognises text. */
export interface Matcher {
  /** How far past the start of a match the text can still change the verdict. A stream is held back by this much. */
  readonly reach: number;
  /** Where the first match at or after `from` begins, or `NO_MATCH`. */
  find(text: string, from: number): number;
}

export function matcherOf(pattern: Pattern): Matcher {
  return { reach: pattern.reach, find: (text, from) => findMatch(pattern, text, from)?.index ?? NO_MATCH };
}

/** Searches only from the full stop before a trigger word to the one after it, which keeps ordinary text cheap. */
export function triggeredBy(triggers: Triggers, patterns: readonly Pattern[]): Matcher {
  return {
    reach: Math.max(...patterns.map(({ reach }) => reach)),
    find(text, from) {
      let end = from;
      for (const at of triggers.endsIn(text, from)) {
        if (at <= end) continue;
        const start = Math.max(from, text.lastIndexOf(". ", at - 1));
        end = text.indexOf(". ", at) + 1 || text.length;
        const first = Math.min(...patterns.map((pattern) => findMatch(pattern, text, start, end)?.index ?? NO_MATCH));
        if (first !== NO_MATCH) return first;
      }
      return NO_MATCH;
    },
  };
}
