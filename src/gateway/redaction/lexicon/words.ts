import {
  CASELESS,
  CHARACTERS,
  DIGIT,
  EMPTY_HASH,
  FNV_PRIME,
  FOREIGN,
  hashOf,
  IDEOGRAPH,
  IN_WORD,
  kindAt,
  LOWER,
  MARK,
  UPPER,
} from "./characters.js";
import { LEXICON } from "./lexicon.js";
import { EVERYDAY, FREQUENT, HEAD_NOUN, NEVER, POSSESSIVE, SELDOM, WORD } from "./traits.js";

/** `code` mixes letters and digits. `caseless` is of a script that has no capitals. */
type Shape = "lower" | "capitalised" | "upper" | "digits" | "code" | "caseless";

export interface Word {
  readonly start: number;
  readonly end: number;
  readonly hash: number;
  readonly shape: Shape;
  traits: number;
  /** A detector has settled what it is. */
  taken: boolean;
}

const SPACE = 32;
const APOSTROPHE = 39;
const BACKSLASH = 92;
const CONTRACTION = /'(?:s|t|d|m|ll|re|ve)(?![\p{L}\d])/iuy;
const ESCAPE = /\\[nrt](?![a-z])/y;
const HUMP = /\p{Lu}{2,}(?=s$)|\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{M}]+/gu;
const ENGLISH = WORD | EVERYDAY | FREQUENT | NEVER | SELDOM;
const LETTER = LOWER | UPPER;

/** The one pass over the characters. Every detector works from its result. */
export function splitWords(text: string, from = 0, to = text.length): Word[] {
  const characters = CHARACTERS;
  const prime = FNV_PRIME;
  const words: Word[] = [];
  let at = from;
  while (at < to) {
    let code = text.charCodeAt(at);
    const opening = characters[code] ?? 0;
    const first = opening & IN_WORD;
    if (first === 0) {
      // In JSON quoted inside prose, the n of \n is not the start of the next word.
      at += code === BACKSLASH && matchesAt(ESCAPE, text, at) ? 2 : 1;
      continue;
    }
    const start = at++;
    const continues = first === IDEOGRAPH ? 0 : first === CASELESS ? CASELESS : LETTER | DIGIT;
    let hash = Math.imul(EMPTY_HASH ^ (opening >> 8), prime);
    let rest = 0;
    for (; at < to; at++) {
      code = text.charCodeAt(at);
      const character = characters[code] ?? 0;
      if (character & continues) {
        rest |= character;
        hash = Math.imul(hash ^ (character >> 8), prime);
      } else if (code === SPACE || !(character & MARK || (code === APOSTROPHE && joinsLetters(text, at)))) break;
    }

    const kinds = first | (rest & IN_WORD);
    const shape = kinds === LOWER ? "lower" : shapeOf(first, kinds);
    let traits = kinds & DIGIT ? 0 : LEXICON.get(hash);
    // The hash ignores accents, yet Bašić is not "basic".
    if ((opening | rest) & FOREIGN && first === UPPER && !(traits & HEAD_NOUN)) traits &= ~ENGLISH;
    const word = { start, end: at, hash, shape, traits, taken: false };
    if (traits === 0 && (rest & IN_WORD) === LETTER && first & LETTER && at - start < 40) pushHumps(words, text, word);
    else words.push(word);
    if (code === SPACE) at++;
    else if (code === APOSTROPHE) at = skipContraction(text, at, words.at(-1) ?? word);
  }
  return words;
}

function shapeOf(first: number, all: number): Shape {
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
  const sides = kindAt(text, at - 1) & LETTER && kindAt(text, at + 1) & LETTER;
  return sides !== 0 && !matchesAt(CONTRACTION, text, at);
}

function skipContraction(text: string, at: number, word: Word): number {
  if (!matchesAt(CONTRACTION, text, at)) return at;
  const ending = text.charAt(at + 1).toLowerCase();
  if (ending === "s") word.traits |= POSSESSIVE;
  if (ending === "t") word.traits = NEVER;
  return CONTRACTION.lastIndex;
}

/** Reads "shiftNotes" and "JohnSmith" as two words each, and "AFOs" as an abbreviation and its s. */
function pushHumps(words: Word[], text: string, whole: Word): void {
  for (const { 0: hump, index } of text.slice(whole.start, whole.end).matchAll(HUMP)) {
    const start = whole.start + index;
    const hash = hashOf(hump);
    const shape = shapeOf(kindAt(hump, 0), kindAt(hump, 0) | kindAt(hump, hump.length - 1));
    words.push({ start, end: start + hump.length, hash, shape, traits: LEXICON.get(hash), taken: false });
  }
}
