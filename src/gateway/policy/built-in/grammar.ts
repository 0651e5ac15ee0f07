import type { Pattern } from "../safe-pattern.js";

/** What a phrase means is decided within this many characters of its start. A stream is held back by `after`. */
export const WINDOW = { before: 320, after: 240 };
/** Leaves room in the window for a phrase to look ahead. */
const LONGEST_PHRASE = 200;

/** Markdown's emphasis and hyphens part words as spaces do. */
const GAP = "[\\s*_-]{1,6}";

/** A phrase and the text around it, in lower case, without emphasis, and with single spaces. */
export interface Context {
  before: string;
  phrase: string;
  after: string;
}

/** A group of alternatives, parted by " | " or by a new line that begins with "|". Any other new line is a space. */
export function oneOf(alternatives: string): string {
  return `(?:${alternatives
    .trim()
    .replace(/\n\s*\| ?| \| /g, "|")
    .replace(/\n\s*/g, " ")})`;
}

/**
 * Finds a phrase as whole words, where a space in `source` stands for any gap between words. `confirm` reads the
 * context, and runs only where the phrase is found, which keeps ordinary text cheap.
 */
export function phrase(source: string, confirm: (context: Context) => boolean = () => true): Pattern {
  return {
    // An answer in JSON writes a line break as \n, whose letter is no part of the next word.
    regex: new RegExp(`(?:\\b|_|\\\\n)${oneOf(source).replaceAll(" ", GAP)}(?![a-z0-9])`, "gim"),
    reach: WINDOW.after,
    confirm(text, match) {
      const { index, 0: found } = match;
      if (found.length > LONGEST_PHRASE) return false;
      const start = index + (found.startsWith("\\") ? 2 : 0);
      const end = index + found.length;
      return confirm({
        before: plain(text.slice(Math.max(0, index - WINDOW.before), start)),
        phrase: plain(text.slice(start, end)),
        after: plain(text.slice(end, index + WINDOW.after)),
      });
    },
  };
}

/** For testing a part of a `Context`. */
export function regex(source: string): RegExp {
  return new RegExp(oneOf(source));
}

/** The same, for any of these as whole words. */
export function words(alternatives: string): RegExp {
  return new RegExp(`\\b${oneOf(alternatives)}\\b`);
}

const SENTENCE_END = /(?<!\b(?:dr|mr|mrs|ms|e\.g|i\.e))[.!?]["')]?(?:\s|$)|\n|" ?[,:\]}] ?[[{]?"?/g;

/** The part of the phrase's own sentence that comes before it. A JSON string counts as a sentence. */
export function sentenceBefore(before: string): string {
  let start = 0;
  for (const { index, 0: end } of before.matchAll(SENTENCE_END)) start = index + end.length;
  return before.slice(start);
}

/** The rest of the phrase's sentence, with the mark that ends it. */
export function sentenceAfter(after: string): string {
  const end = after.search(SENTENCE_END);
  return end === -1 ? after : after.slice(0, end + 1);
}

function plain(text: string): string {
  return text
    .toLowerCase()
    .replace(/[*`\r]|(?<![a-z])_|_(?![a-z\d])/g, "")
    .replace(/\\n/g, "\n")
    .replace(/\\"|[“”]/g, '"')
    .replace(/[ \t]{2,}|\t/g, " ");
}
