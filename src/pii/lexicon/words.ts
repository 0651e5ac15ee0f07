import { CASELESS, DIGIT, EMPTY_HASH, hashOf, IDEOGRAPH, KINDS, LOWER, MARK, mix, UPPER } from "./characters.js";
import { LEXICON } from "./lexicon.js";
import { EVERYDAY, FREQUENT, HEAD_NOUN, NEVER, POSSESSIVE, SELDOM, WORD } from "./traits.js";

/** `code` mixes letters and digits. `caseless` is of a script that has no capitals. */
export type Shape = "lower" | "capitalised" | "upper" | "digits" | "code" | "caseless";

export interface Word {
  readonly start: number;
  readonly end: number;
  readonly hash: number;
  readonly shape: Shape;
  traits: number;
  /** A detector has settled what it is. */
  taken: boolean;
}

const APOSTROPHE = 39;
const BACKSLASH = 92;
const CONTRACTION = /'(?:s|t|d|m|ll|re|ve)(?![\p{L}\d])/iuy;
const ESCAPE = /\\[nrt](?![a-z])/y;
const HUMP = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{M}]+/gu;
const ENGLISH = WORD | EVERYDAY | FREQUENT | NEVER | SELDOM;
const LETTER = LOWER | UPPER;

/** The one pass over the characters. Every detector works from its result. */
export function splitWords(text: string, from = 0, to = text.length): Word[] {
  const words: Word[] = [];
  let at = from;
  while (at < to) {
    let code = text.charCodeAt(at);
    const first = KINDS[code] ?? 0;
    if ((first & ~MARK) === 0) {
      // In JSON quoted inside prose, the n of \n is not the start of the next word.
      at += code === BACKSLASH && matchesAt(ESCAPE, text, at) ? 2 : 1;
      continue;
    }
    const start = at++;
    let hash = mix(EMPTY_HASH, code);
    let rest = 0;
    let codes = code;
    const continues = first === IDEOGRAPH ? 0 : first === CASELESS ? CASELESS : LETTER | DIGIT;
    for (; at < to; at++) {
      code = text.charCodeAt(at);
      const kind = KINDS[code] ?? 0;
      if (kind & continues) {
        rest |= kind;
        codes |= code;
        hash = mix(hash, code);
      } else if (kind !== MARK && (code !== APOSTROPHE || !joinsLetters(text, at))) break;
    }

    const shape = shapeOf(first, rest);
    let traits = (first | rest) & DIGIT ? 0 : LEXICON.get(hash);
    // The hash ignores accents, yet Bašić is not "basic".
    if (codes > 127 && first === UPPER && !(traits & HEAD_NOUN)) traits &= ~ENGLISH;
    const word = { start, end: at, hash, shape, traits, taken: false };
    if (rest === LETTER && first & LETTER && traits === 0 && at - start < 40) pushHumps(words, text, word);
    else words.push(word);
    if (code === APOSTROPHE) at = skipContraction(text, at, words.at(-1) ?? word);
  }
  return words;
}

function shapeOf(first: number, rest: number): Shape {
  const all = first | rest;
  if (all === LOWER) return "lower";
  if (all & DIGIT) return all === DIGIT ? "digits" : "code";
  if (all === UPPER) return "upper";
  if (first === UPPER) return "capitalised";
  return first === LOWER ? "lower" : "caseless";
}

function matchesAt(sticky: RegExp, text: string, at: number): boolean {
  sticky.lastIndex = at;
  return sticky.test(text);
}

/** The apostrophe of O'Neil, not that of Tom's. */
function joinsLetters(text: string, at: number): boolean {
  const sides = (KINDS[text.charCodeAt(at - 1)] ?? 0) & LETTER && (KINDS[text.charCodeAt(at + 1)] ?? 0) & LETTER;
  return sides !== 0 && !matchesAt(CONTRACTION, text, at);
}

function skipContraction(text: string, at: number, word: Word): number {
  if (!matchesAt(CONTRACTION, text, at)) return at;
  const ending = text.charAt(at + 1).toLowerCase();
  if (ending === "s") word.traits |= POSSESSIVE;
  if (ending === "t") word.traits = NEVER;
  return CONTRACTION.lastIndex;
}

/** Reads "shiftNotes" and "JohnSmith" as two words each. */
function pushHumps(words: Word[], text: string, whole: Word): void {
  for (const { 0: hump, index } of text.slice(whole.start, whole.end).matchAll(HUMP)) {
    const start = whole.start + index;
    const hash = hashOf(hump);
    const shape = shapeOf(KINDS[hump.charCodeAt(0)] ?? 0, (KINDS[hump.charCodeAt(hump.length - 1)] ?? 0) & LETTER);
    words.push({ start, end: start + hump.length, hash, shape, traits: LEXICON.get(hash), taken: false });
  }
}
