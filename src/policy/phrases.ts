import { type Pattern, trustedPattern } from "./safe-pattern.js";

/** The source of a pattern for a phrase as whole words, however they are spaced or hyphenated. */
export function phraseSource(phrase: string): string {
  const words = phrase
    .split(/[\s-]+/)
    .map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/['’]/g, "['’]"));
  const edge = (character: string | undefined) => (/\w/.test(character ?? "") ? "\\b" : "");
  return edge(phrase[0]) + words.join("[\\s\\u2010-\\u2015-]{1,8}") + edge(phrase.at(-1));
}

export function phrasesPattern(phrases: readonly string[]): Pattern {
  return trustedPattern(phrases.map(phraseSource).join("|") || "(?!)");
}
