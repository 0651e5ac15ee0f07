import { type Pattern, trustedPattern } from "./safe-pattern.js";

const GAP = "[\\s\\u2010-\\u2015-]{1,8}";
/** Wide enough for a line break and the indent after it. */
const WRAPPED_GAP = "[\\s\\u2010-\\u2015_-]{1,40}";

/** Not `\b`, which counts `_` as a letter and so would miss a word in Markdown's emphasis. */
const WORD_START = "(?<![a-z0-9])";
const WORD_END = "(?![a-z0-9])";

/** The source of a pattern for a phrase as whole words, however they are spaced or hyphenated. */
function phraseSource(phrase: string): string {
  return asWholeWords(phrase, wordsOf(phrase).join(GAP));
}

/** The same for a term, which may also be plural, or wrapped over an indented line. */
export function termSource(term: string): string {
  const words = wordsOf(term).join(WRAPPED_GAP);
  if (/[^aeiou\W]y$/i.test(term)) return asWholeWords(term, `${words.slice(0, -1)}(?:y|ies)`);
  const plural = /(s|x|z|ch|sh)$/i.test(term) ? "(?:es)?" : /[a-z]$/i.test(term) ? "s?" : "";
  return asWholeWords(term, words + plural);
}

export function phrasesPattern(phrases: readonly string[], sourceOf = phraseSource): Pattern {
  return trustedPattern(phrases.map(sourceOf).join("|") || "(?!)");
}

function wordsOf(phrase: string): string[] {
  return phrase.split(/[\s-]+/).map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/['’]/g, "['’]"));
}

function asWholeWords(phrase: string, source: string): string {
  return (/^\w/.test(phrase) ? WORD_START : "") + source + (/\w$/.test(phrase) ? WORD_END : "");
}
