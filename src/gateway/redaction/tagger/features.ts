// What the tagger sees of a word. The weights are learned for exactly these features, so retrain after any change.
import { CHARACTERS, FOREIGN, hashOf, kindAt, UPPER } from "../lexicon/characters.js";
import { LEXICON } from "../lexicon/lexicon.js";
import * as trait from "../lexicon/traits.js";
import type { Word } from "../lexicon/words.js";
import { hasDigits, isCapitalised, lengthOf, type Scan } from "../scan.js";
import { isDerived, isMisspelt } from "./spelling.js";

const SLOT_BITS = 21;
/** Features are hashed into this many weights. */
export const SLOTS = 1 << SLOT_BITS;

const { ANY_NAME, EVERYDAY, GIVEN, SURNAME, WORD } = trait;
const ROLES = trait.GRAMMAR | trait.MEASURE | trait.TITLE | trait.ROLE | trait.PERSON_DOES | trait.DONE_TO_PERSON;
const PARTS = trait.PARTICLE | trait.HEAD_NOUN | trait.STREET | trait.STREET_OR_WORD;
/** A word's class is the first of these that it has, and how common it is as a word. */
const CLASSES = [
  trait.GRAMMAR,
  trait.TITLE,
  trait.ROLE,
  trait.MONTH,
  trait.COMMON_GIVEN,
  trait.EPONYM,
  trait.MEDICINE,
  trait.CLINICAL,
  trait.PLACE,
  trait.TERM,
  GIVEN,
  trait.COMMON_SURNAME,
  trait.OTHER_LANGUAGE,
  SURNAME,
  trait.RARE_NAME,
  trait.SPOKEN | trait.WRITTEN,
];
const NEARBY = 7;
const SPACE = 32;
const MICRO_SIGN = 0xb5;
const LONGEST_SPELLING = 24;

/** The weights that the last call of `describeWord` or `describeLink` chose. Shared, so that tagging allocates little. */
export const slots = new Int32Array(256);
let count = 0;

/** `kind` tells one feature from another. */
function add(kind: number, a: number, b = 0, c = 0): void {
  let hash = Math.imul(kind, 0x9e3779b1) ^ a;
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) ^ b;
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35) ^ c;
  slots[count++] = Math.imul(hash ^ (hash >>> 16), 0x27d4eb2f) >>> (32 - SLOT_BITS);
}

/** Most words are plain English in lower case, and are passed over. `followsCandidate` is for the word before. */
export function isCandidate(scan: Scan, index: number, followsCandidate: boolean): boolean {
  const word = scan.word(index);
  const { traits } = word;
  if (word.shape !== "lower") {
    const isOnlyGrammar = (traits & (trait.GRAMMAR | ANY_NAME)) === trait.GRAMMAR && lengthOf(word) > 2;
    return !hasDigits(word) && !isOnlyGrammar;
  }
  if (scan.text.charCodeAt(word.start) === MICRO_SIGN) return false;
  if (!followsCandidate && (traits & (trait.FREQUENT | GIVEN | trait.PARTICLE)) === trait.FREQUENT)
    return scan.has(index - 1, trait.TITLE) && (traits & (SURNAME | trait.GRAMMAR)) === SURNAME;
  if (traits & (GIVEN | trait.PARTICLE) && !(traits & trait.GRAMMAR)) return true;
  if (traits & SURNAME && !(traits & (trait.FREQUENT | trait.GRAMMAR))) return true;
  if (!(traits & (WORD | trait.GRAMMAR | trait.MEDICINE))) return true;
  const before = scan.word(index - 1);
  if (!followsCandidate && !(before.traits & trait.TITLE)) return false;
  if (scan.text[before.end] === "-") return true;
  const mayBeSurname = traits & SURNAME ? !(traits & trait.GRAMMAR) : lengthOf(word) === 1;
  return mayBeSurname && (before.traits & (GIVEN | trait.TITLE) || !(before.traits & WORD)) !== 0;
}

/** Fills `slots` with the evidence that a word is part of a name, and gives their number. */
export function describeWord(scan: Scan, index: number, isKnown: boolean): number {
  count = 0;
  const { text } = scan;
  const word = scan.word(index);
  const { traits } = word;
  const hash = word.hash ^ (traits & trait.FOREIGN_LETTER);
  const shape = shapeOf(text, word);
  const kind = classOf(word);
  const before = gapOf(scan, index);
  const after = gapOf(scan, index + 1) * 2 + Number((traits & trait.POSSESSIVE) !== 0);
  const { style, language, medical } = surroundings(scan, index);
  // A capital says little at the start of a sentence, and its absence says little where nothing has one.
  const capital = (shape * 2 + Number(breakOf(scan, index) >= Break.Colon)) * 4 + style;

  // That "long" is seldom a name says little once a Mr Long is known, so known words have weights of their own.
  // So do words amid another language, where "dan" and "allen" are no names.
  const own = isKnown ? 120 : language === 2 ? 140 : 0;

  // A known name with its capital is judged by its context alone.
  if (!isKnown || word.shape === "lower") {
    add(own + 1, hash);
    add(own + 2, hash, capital >> 2);
    add(own + 3, traits & ~trait.POSSESSIVE);
    add(own + 4, traits & ~trait.POSSESSIVE, capital >> 2);
    for (let rest = traits; rest !== 0; rest &= rest - 1) add(own + 5, rest & -rest, shape);
  }
  add(own + 6, capital, language);
  add(own + 7, capital, kind);
  add(own + 8, shape, kind, language);
  add(own + 9, capital >> 2, kind, medical);
  add(own + 10, shape, medical);
  add(own + 11, shape, kind, Math.min(lengthOf(word), 12));
  add(12, shape, before);
  add(13, shape, after);
  add(14, kind, before, after);
  add(15, shape, before, after);
  add(16, scan.word(index - 1).hash, scan.word(index + 1).hash, before * 31 + after);
  describeSide(scan, index, -1, hash ^ own, shape, kind, before);
  describeSide(scan, index, 1, hash ^ own, shape, kind, after);
  if (isKnown) {
    add(17, scan.word(index - 1).hash, before);
    add(18, scan.word(index + 1).hash, after);
    add(27, scan.word(index + 1).traits & (ROLES | trait.FREQUENT), after, capital >> 2);
    add(19, scan.word(index + 1).traits & ROLES, after, hash);
  }
  const isListed = traits & (EVERYDAY | trait.COMMON_GIVEN | trait.MEDICINE);
  if (!isListed) describeSpelling(text, word, shape, language === 2 && word.shape !== "caseless" ? 30 : 20);
  return count;
}

function describeSide(
  scan: Scan,
  index: number,
  step: 1 | -1,
  hash: number,
  shape: number,
  kind: number,
  gap: number,
): void {
  const base = step > 0 ? 40 : 60;
  const near = scan.word(index + step);
  const far = scan.word(index + 2 * step);
  const nearBreak = breakOf(scan, index + Math.max(step, 0));
  const farBreak = breakOf(scan, index + step + Math.max(step, 0));
  const nearShape = shapeOf(scan.text, near) * 8 + nearBreak;
  const nearKind = classOf(near) * 128 + nearShape;
  const farKind = classOf(far) * 128 + shapeOf(scan.text, far) * 8 + farBreak;
  const nearHash = hasDigits(near) ? lengthOf(near) : near.hash;

  add(base, nearHash, gap);
  add(base + 1, nearHash, nearBreak, shape);
  add(base + 2, nearHash, nearBreak, kind);
  add(base + 3, nearHash, nearBreak, hash);
  add(base + 4, nearKind, shape);
  add(base + 5, nearKind, shape, kind);
  add(base + 6, near.traits & (ROLES | PARTS), nearShape, shape);
  add(base + 7, near.traits & (ROLES | PARTS), nearBreak, kind);
  add(base + 8, hashOf(scan.text, Math.max(near.start, near.end - 2), near.end), nearShape);
  if (nearBreak === Break.Line) return;
  add(base + 9, far.hash, nearBreak * 8 + farBreak);
  add(base + 10, far.hash, nearHash, nearBreak);
  add(base + 11, farKind, nearHash, shape * 8 + nearBreak);
  add(base + 12, farKind, nearKind, shape);
  add(base + 13, far.traits & (ROLES | PARTS), nearShape * 8 + farBreak, shape);
  add(base + 14, scan.word(index + 3 * step).hash, nearBreak * 8 + farBreak);
}

/** Runs of two to five letters, with the word's ends marked. They tell a rare name from a rare medicine. */
function describeSpelling(text: string, word: Word, shape: number, base: number): void {
  const end = Math.min(word.end, word.start + LONGEST_SPELLING);
  for (let at = word.start, one = 1, two = 0, three = 0, four = 0; at <= end; at++) {
    const character = CHARACTERS[text.charCodeAt(at)] ?? 0;
    const letter = at === end ? 1 : (character >> 7) | Number((character & FOREIGN) !== 0);
    if (four !== 0) add(base, four, letter);
    if (three !== 0) add(base + 1, three, letter);
    if (two !== 0) add(base + 2, two, letter);
    add(base + 3, one, letter);
    four = three && Math.imul(three, 8191) + letter;
    three = two && Math.imul(two, 8191) + letter;
    two = Math.imul(one, 8191) + letter;
    one = letter;
  }
  if (word.traits & (WORD | GIVEN | trait.COMMON_SURNAME) || word.shape === "caseless") return;
  // "Sarahs" and "Panadols" take after the word without its s.
  if (text[word.end - 1] === "s") add(base + 4, LEXICON.get(hashOf(text, word.start, word.end - 1)) & ~trait.SPOKEN);
  const length = end - word.start;
  if (length < 6 || word.traits & ~(trait.SPOKEN | trait.WRITTEN | trait.POSSESSIVE)) return;
  const spelling = text.slice(word.start, end);
  if (isDerived(spelling)) add(base + 6, shape);
  else if (isMisspelt(spelling)) add(base + 5, Math.min(length, 9), shape);
}

/** The same for a word and the one before: that they are one name if `isOneName`, or else two names in a row. */
export function describeLink(scan: Scan, index: number, isOneName: boolean): number {
  count = 0;
  const base = isOneName ? 80 : 100;
  const first = scan.word(index - 1);
  const second = scan.word(index);
  const gap = gapOf(scan, index) * 2 + Number((first.traits & trait.POSSESSIVE) !== 0);
  const shapes = shapeOf(scan.text, first) * 16 + shapeOf(scan.text, second);
  const ends = breakOf(scan, index - 1) * 8 + breakOf(scan, index + 1);
  add(base, gap);
  add(base + 1, gap, shapes);
  add(base + 2, gap, shapes, classOf(first));
  add(base + 3, gap, shapes, classOf(second));
  add(base + 4, gap, classOf(first), classOf(second));
  add(base + 5, gap, shapes, ends);
  add(base + 6, gap, first.hash);
  add(base + 7, gap, second.hash);
  add(
    base + 8,
    gap,
    first.traits & (ANY_NAME | trait.COMMON_SURNAME),
    second.traits & (ANY_NAME | trait.COMMON_SURNAME),
  );
  add(base + 9, gap, breakOf(scan, index + 1), shapeOf(scan.text, scan.word(index + 1)));
  add(base + 10, gap, breakOf(scan, index - 1), shapeOf(scan.text, scan.word(index - 2)));
  return count;
}

/** Below 16. Initials, short abbreviations and words with a capital inside each get their own. */
function shapeOf(text: string, word: Word): number {
  if (word.start < 0) return 15;
  const length = lengthOf(word);
  if (word.shape === "lower") return length === 1 ? 6 : 0;
  if (word.shape === "capitalised") return kindAt(text, word.start + 1) === UPPER ? 7 : 1;
  if (word.shape === "upper" && length < 4) return 7 + length;
  return word.shape === "upper" ? 2 : word.shape === "digits" ? 3 : word.shape === "code" ? 4 : 5;
}

function classOf({ traits }: Word): number {
  let rank = 0;
  while (rank < CLASSES.length && !(traits & (CLASSES[rank] ?? 0))) rank++;
  return rank * 8 + (traits & trait.OBSCURE ? 2 : traits & (WORD | EVERYDAY | trait.FREQUENT));
}

/** A hash of what lies before a word. Spaces count once, and of a long gap only the ends count. */
function gapOf(scan: Scan, index: number): number {
  const { text } = scan;
  const from = index > 0 ? scan.word(index - 1).end : scan.from;
  const to = index < scan.words.length ? scan.word(index).start : scan.from + scan.stretch.length;
  // The ends of the text read as line breaks.
  let hash = index === 0 ? 10 : 0;
  let previous = hash;
  for (let at = from; at < to; at = at === from + 1 ? Math.max(at + 1, to - 2) : at + 1) {
    const code = Math.min(text.charCodeAt(at), 0x3003);
    if (code !== previous && code !== 13) hash = Math.imul(hash, 131) + code;
    previous = code;
  }
  return index === scan.words.length && previous !== 10 ? Math.imul(hash, 131) + 10 : hash;
}

const Break = { None: 0, Space: 1, Joiner: 2, Comma: 3, Bracket: 4, Colon: 5, Stop: 6, Line: 7 } as const;

/** How strongly a word is parted from the one before. */
function breakOf(scan: Scan, index: number): number {
  const from = scan.word(index - 1).end;
  const to = scan.word(index).start;
  if (from < 0 || to < 0 || to - from > 24) return Break.Line;
  if (to - from === 1 && scan.text.charCodeAt(from) === SPACE) return Break.Space;
  if (to - from === 1 && "-_./+".includes(scan.text.charAt(from))) return Break.Joiner;
  let strongest: number = from === to ? Break.None : Break.Space;
  for (let at = from; at < to; at++) strongest = Math.max(strongest, BREAKS[scan.text.charCodeAt(at)] ?? Break.Bracket);
  return strongest;
}

const BREAKS = Array.from({ length: 128 }, (_, code) => {
  const marks = ["", " 'sS", "", ",&", "", ":;|\t-=>*", ".!?", "\n\r"];
  const strength = marks.findIndex((kind) => kind.includes(String.fromCharCode(code)));
  return strength === -1 ? Break.Bracket : strength;
});

/** How the nearby words are written: their use of capitals, how much is not English, and how much is medical. */
function surroundings(scan: Scan, index: number): { style: number; language: number; medical: number } {
  let words = 0;
  let capitalised = 0;
  let upper = 0;
  let english = 0;
  let foreign = 0;
  let medical = 0;
  const last = Math.min(scan.words.length - 1, index + NEARBY);
  for (let at = Math.max(0, index - NEARBY); at <= last; at++) {
    const word = scan.word(at);
    if (at === index || hasDigits(word)) continue;
    const { traits, shape } = word;
    words++;
    if (isCapitalised(word)) capitalised++;
    if (shape === "upper") upper++;
    if (traits & (trait.FREQUENT | trait.GRAMMAR) && !(traits & trait.OTHER_LANGUAGE)) english++;
    else if (traits & (trait.OTHER_LANGUAGE | trait.FOREIGN_LETTER) && !isCapitalised(word)) foreign++;
    if (traits & (trait.MEDICINE | trait.CLINICAL) && !(traits & trait.FREQUENT)) medical++;
  }
  const mixed = capitalised * 3 > words * 2 ? 2 : 1;
  const style = upper * 2 > words ? 3 : capitalised === 0 && words > 0 ? 0 : mixed;
  const language = foreign > english ? 2 : Number(english === 0);
  return { style, language, medical: Math.min(medical, 3) };
}
