import { WINDOW } from "../built-in/grammar.js";
import type { Triggers } from "./triggers.js";

/** A long sentence is read in parts, each of which starts at most this far before a trigger word. */
const LEAD = 140;
/** Leaves room in a stream's window to see what follows a full stop. */
const LONGEST = WINDOW.after - 4;

/** Ends with a sentence's last character. A JSON string counts as a sentence, and so does a line that was not just wrapped. */
const END = /[.!?](?<!\b(?:[DdMm]r|[Mm]r?s|e\.g|i\.e)\.)(?=\s)|\n(?!(?<=.{60}[a-z,]\n)[a-z])|\\n|"[,:\]}]/g;

export interface Sentence {
  start: number;
  end: number;
}

/**
 * The sentences that hold a trigger word and start at or after `from`. Their bounds depend only on the text near that
 * word, so a stream finds the same sentences however it is cut.
 */
export function sentencesOf(text: string, triggers: Triggers, from = 0): Sentence[] {
  const sentences: Sentence[] = [];
  let [opening, closing] = [0, 0];
  for (const at of triggers.endsIn(text, from)) {
    while (closing < at) {
      opening = closing;
      closing = sentenceEnd(text, Math.max(closing, at - LEAD - 2));
    }
    const start = Math.max(opening, at - LEAD);
    if (start >= from && start !== sentences.at(-1)?.start)
      sentences.push({ start, end: Math.min(closing, start + LONGEST) });
  }
  return sentences;
}

export function sentenceEnd(text: string, from: number): number {
  END.lastIndex = from;
  return END.test(text) ? END.lastIndex : text.length;
}
