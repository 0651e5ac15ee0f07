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
import { EVERYDAY, FOREIGN_LETTER, FREQUENT, GRAMMAR, MEASURE, MEDICAL, POSSESSIVE, WORD } from "./traits.js";

/** `code` mixes letters and digits. `caseless` is of a script that has no capitals. */
type Shape = "lower" | "capitalised" | "upper" | "digits" | "code" | "caseless";

export interface Word {
  readonly start: number;
  readonly end: number;
  readonly hash: number;
  readonly shape: Shape;
  readonly traits: number;
}

const SPACE = 32;
const APOSTROPHE = 39;
const CONTRACTION = /'(?:s|t|d|m|ll|re|ve)(?![\p{L}\d])/iuy;
const HUMP = /\p{Lu}{2,}(?=[is]s?$)|\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{M}]+/gu;
const ENGLISH = WORD | EVERYDAY | FREQUENT | GRAMMAR | MEASURE | MEDICAL;
const LETTER = LOWER | UPPER;

/** The one pass over the characters. Every recognizer works from its result. */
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
      at++;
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
    if ((opening | rest) & FOREIGN) traits = (traits & ~ENGLISH) | FOREIGN_LETTER;
    const end = at;
    if (code === SPACE) at++;
    else if (code === APOSTROPHE && matchesAt(CONTRACTION, text, at)) {
      at = CONTRACTION.lastIndex;
      const ending = text.charAt(end + 1).toLowerCase();
      if (ending === "s") traits |= POSSESSIVE;
      if (ending === "t") traits = GRAMMAR;
    }
    const word = { start, end, hash, shape, traits };
    const hasHumps = (rest & IN_WORD) === LETTER && first & LETTER && end - start < 40;
    if (hasHumps && (traits & ~POSSESSIVE) === 0) pushHumps(words, text, word);
    else words.push(word);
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

/** Reads "shiftNotes" and "JohnSmith" as two words each, and "AFOs" as an abbreviation and its s. */
function pushHumps(words: Word[], text: string, whole: Word): void {
  for (const { 0: hump, index } of text.slice(whole.start, whole.end).matchAll(HUMP)) {
    const start = whole.start + index;
    const hash = hashOf(hump);
    const shape = shapeOf(kindAt(hump, 0), kindAt(hump, 0) | kindAt(hump, hump.length - 1));
    words.push({ start, end: start + hump.length, hash, shape, traits: LEXICON.get(hash) });
  }
}
