import { hashOf } from "../lexicon/characters.js";
import { LEXICON, wordSet } from "../lexicon/lexicon.js";
import * as trait from "../lexicon/traits.js";
import { hasDigits, isCapitalised, lengthOf, type Scan } from "./scan.js";
import { couldBeName, isSlip } from "./spelling.js";

/** Words that stand beside names, and are not part of them. */
export const BESIDE_NAMES = trait.NEVER | trait.TITLE | trait.ROLE;
export const FIRST_NAME = trait.GIVEN | trait.LISTED;
export const ANY_NAME = trait.GIVEN | trait.SURNAME | trait.RARE_NAME | trait.LISTED;

const NAMING_FILLER = wordSet("is was");
const NAME_QUALIFIERS = wordSet("my his her their your first last given family full preferred middle maiden legal");
const PREPOSITIONS = wordSet("to with w for from by");
const COMPANY = wordSet("with w by");
const DETERMINERS = wordSet("the a an this that some any no his her their my your our its each every");
const BEFORE_MONTH = wordSet("in of since until till during early late mid last next this by from");
const SUBJECTS = wordSet("i we you he she they it this that there the not");
const AFTER_SUBJECT = wordSet("is was has had does did will would can could should may might and n off");
const INTRODUCTION = /\b(?:this is|it'?s|i'?m|i am) $/i;

/** Whether its spelling alone suggests a name: it is a listed name and no everyday word, or no list knows it. */
export function looksLikeName(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  const { traits } = word;
  if (word.taken || hasDigits(word) || traits & (BESIDE_NAMES | trait.SELDOM | trait.EVERYDAY)) return false;
  if (traits & trait.LISTED) return true;
  if (traits & (trait.TERM | trait.PLACE | trait.MONTH | trait.MEASURE | trait.STREET | trait.UNIT)) return false;
  if (traits & (trait.WORD | trait.HEAD_NOUN)) return (traits & (trait.GIVEN | trait.COMMON_SURNAME)) !== 0;
  return (traits & ANY_NAME) !== 0 || couldBeName(scan.spelling(index));
}

/** A word that no list holds, not even as slang, and that is no slip of the keyboard. */
export function isStranger(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  return (
    !(word.traits & (trait.WORD | trait.SPOKEN)) &&
    lengthOf(word) > 3 &&
    looksLikeName(scan, index) &&
    !isSlip(scan.spelling(index))
  );
}

export function isInitial(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  return word.shape === "upper" && lengthOf(word) === 1 && !word.taken;
}

export function startsSentence(scan: Scan, index: number): boolean {
  return !scan.follows(index) && !/^(?:'s |, ?| ?[&/] ?| \()$/.test(scan.gap(index));
}

export function followsTitle(scan: Scan, index: number): boolean {
  if (!scan.has(index - 1, trait.TITLE) || scan.word(index - 1).taken || !/^\.? {0,2}$/.test(scan.gap(index)))
    return false;
  const title = scan.word(index - 1);
  // "I miss Tom" and "has MS. Today…" hold no title.
  if (title.traits & trait.EVERYDAY)
    return isCapitalised(title) && isCapitalised(scan.word(index)) && scan.follows(index);
  return title.shape !== "upper" || scan.word(index).shape === "upper";
}

/** After "my name is", "Surname:" or "a man named", and not after "file name". */
export function followsNaming(scan: Scan, index: number): boolean {
  if (!scan.has(index - 1, trait.NAMING) && !scan.has(index - 2, trait.NAMING)) return false;
  const filled = NAMING_FILLER.has(scan.word(index - 1).hash) && scan.follows(index);
  const cue = filled ? index - 2 : index - 1;
  if (!scan.has(cue, trait.NAMING) || !/^(?:'s)?["']?[ :?=>\n-]{1,6}["']?$/.test(scan.gap(cue + 1))) return false;
  const qualified = /^[ _]$/.test(scan.gap(cue)) && scan.spelling(cue).toLowerCase() === "name";
  return !qualified || scan.has(cue - 1, trait.ROLE | trait.NEVER) || NAME_QUALIFIERS.has(scan.word(cue - 1).hash);
}

/** After a role, a greeting or a verb that takes a person: "her brother", "hi", "spoke with". */
export function followsPersonCue(scan: Scan, index: number): boolean {
  if (!scan.has(index - 1, trait.ROLE | trait.DONE_TO_PERSON) && !scan.has(index - 2, trait.DONE_TO_PERSON))
    return false;
  const gap = scan.gap(index);
  if (scan.has(index - 1, trait.ROLE)) return /^"?[:,]? {1,3}["(]?$|^":"$| - $/.test(gap);
  if (scan.has(index - 1, trait.DONE_TO_PERSON)) return /^[,:]?\s{1,2}$/.test(gap);
  return gap === " " && PREPOSITIONS.has(scan.word(index - 1).hash) && scan.has(index - 2, trait.DONE_TO_PERSON);
}

/** "Hi, this is", "its": how people open a text message. */
export function followsIntroduction(scan: Scan, index: number): boolean {
  const { start } = scan.word(index);
  return scan.has(index - 1, trait.NEVER) && INTRODUCTION.test(scan.text.slice(Math.max(0, start - 9), start));
}

export function followsWithOrBy(scan: Scan, index: number): boolean {
  return COMPANY.has(scan.word(index - 1).hash) && scan.follows(index);
}

export function followsPreposition(scan: Scan, index: number): boolean {
  return PREPOSITIONS.has(scan.word(index - 1).hash) && scan.follows(index);
}

export function followsDeterminer(scan: Scan, index: number): boolean {
  return DETERMINERS.has(scan.word(index - 1).hash) && scan.follows(index);
}

/** Whether it owns something or does what people do. */
export function actsAsPerson(scan: Scan, index: number): boolean {
  return scan.has(index, trait.POSSESSIVE) || (scan.has(index + 1, trait.PERSON_DOES) && scan.follows(index + 1));
}

/** "sarahs bag". */
export function isBarePossessive(scan: Scan, index: number): boolean {
  const { start, end, traits } = scan.word(index);
  if (scan.text[end - 1] !== "s" || end - start < 4 || traits & ~(trait.SPOKEN | ANY_NAME | trait.COMMON_SURNAME))
    return false;
  const stem = LEXICON.get(hashOf(scan.text, start, end - 1));
  return (stem & (trait.GIVEN | trait.EVERYDAY | trait.TERM)) === trait.GIVEN && scan.follows(index + 1);
}

export function isSubject(scan: Scan, index: number): boolean {
  return (
    actsAsPerson(scan, index) ||
    scan.gap(index + 1) === " & " ||
    (AFTER_SUBJECT.has(scan.word(index + 1).hash) && scan.follows(index + 1))
  );
}

/** "3 May", "in June", "April 2025". */
export function isMonthInDate(scan: Scan, index: number): boolean {
  if (!scan.has(index, trait.MONTH) || actsAsPerson(scan, index)) return false;
  const dated = (other: number, gap: string) =>
    (hasDigits(scan.word(other)) || scan.has(other, trait.MONTH)) && /^[ ,/-]{1,3}$/.test(gap);
  return (
    dated(index - 1, scan.gap(index)) ||
    dated(index + 1, scan.gap(index + 1)) ||
    BEFORE_MONTH.has(scan.word(index - 1).hash)
  );
}

/** The "Will" of "Will need a hoist" and the "May" of "May I". */
export function isGrammar(scan: Scan, index: number): boolean {
  if (!scan.has(index, trait.SELDOM) || isSubject(scan, index) || !scan.follows(index + 1)) return false;
  if (!startsSentence(scan, index) && scan.word(index).shape === "capitalised") return false;
  const next = scan.word(index + 1);
  return (
    SUBJECTS.has(next.hash) ||
    isCapitalised(next) ||
    !/[^e]ed$|[^s]s$|^(?:to|on|at|in|for|from|with)$/.test(scan.spelling(index + 1))
  );
}
