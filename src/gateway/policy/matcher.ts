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

const FULL_STOP = /\.(?=\s)/g;

/**
 * Searches only from the full stop before a trigger word to the one after it, which keeps ordinary text cheap.
 * A match that holds no trigger word may be missed.
 */
export function triggeredBy(triggers: Triggers, patterns: readonly Pattern[]): Matcher {
  const reach = Math.max(...patterns.map((pattern) => pattern.reach));
  return {
    reach,
    find(text, from) {
      let end = from;
      for (const at of triggers.endsIn(text, from)) {
        if (at <= end) continue;
        end = Math.max(end, at - reach);
        let start = end;
        while (end < at) {
          // The full stop before is included, as a pattern may begin with it.
          start = Math.max(from, end - 1);
          FULL_STOP.lastIndex = end;
          end = FULL_STOP.test(text) ? FULL_STOP.lastIndex : text.length;
        }
        const first = Math.min(...patterns.map((pattern) => findMatch(pattern, text, start, end)?.index ?? NO_MATCH));
        if (first !== NO_MATCH) return first;
      }
      return NO_MATCH;
    },
  };
}
