import { wordSet } from "../lexicon/lexicon.js";
import { PLACE_ENDING } from "../lexicon/places.js";
import * as trait from "../lexicon/traits.js";
import { hasDigits, isCapitalised, lengthOf, type Scan } from "./scan.js";
import { couldBeName, isSlip } from "./spelling.js";

/** Words that stand beside names, and are not part of them. */
export const BESIDE_NAMES = trait.NEVER | trait.TITLE | trait.ROLE;
export const ANY_NAME = trait.GIVEN | trait.SURNAME | trait.LISTED;

const NAMING_FILLER = wordSet("is was");
const NAME_QUALIFIERS = wordSet("my his her their your first last given family full preferred middle maiden legal");
const PREPOSITIONS = wordSet("to with for from by");
const COMPANY = wordSet("with by");
const DETERMINERS = wordSet("the a an this that some any no his her their my your our its each every");
const IN_PLACE = wordSet("in at near around suburb");
const TO_PLACE = wordSet("to from via");
const TRAVEL = wordSet(
  "drove drive driving driven travel travelled travelling trip bus train taxi transport moved moving outing went go going flew pick picked pickup drop dropped return returned route",
);
const DOSING = wordSet("prescribed administered commenced ceased dose medication medications meds prn");
const BEFORE_MONTH = wordSet("in of since until till during early late mid last next this by from");
const SUBJECTS = wordSet("i we you he she they it this that there the not");
const AFTER_SUBJECT = wordSet("is was has had does did will would can could should may might and");
const AIMING = wordSet(
  "shouted yelled screamed swore looked looking smiled laughed waved pointed angry mad upset out threw spat sat sit sitting stood",
);
const DOSE_OR_STATE = / \d{1,4}(?:\.\d{1,3})? ?(?:mg|mcg|m[lL]|g|units|IU)\b|,? (?:NSW|VIC|QLD|WA|SA|TAS|NT|ACT)\b/y;

/** Whether its spelling alone suggests a name: it is a listed name and no everyday word, or no list knows it. */
export function looksLikeName(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  const { traits } = word;
  if (word.taken || hasDigits(word) || traits & (BESIDE_NAMES | trait.SELDOM | trait.EVERYDAY)) return false;
  if (traits & trait.LISTED) return true;
  if (traits & (trait.TERM | trait.PLACE | trait.MONTH | trait.MEASURE | trait.STREET | trait.UNIT)) return false;
  if (traits & trait.WORD) return (traits & (trait.GIVEN | trait.COMMON_SURNAME)) !== 0;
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
  if (!scan.has(cue, trait.NAMING) || !/^(?:'s)?["']?[ :?=\n-]{1,6}["']?$/.test(scan.gap(cue + 1))) return false;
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

/** Whether the words around `first` to `last` make it a place, an organisation or a medicine. */
export function isThingInContext(scan: Scan, first: number, last: number): boolean {
  if (scan.has(last + 1, trait.HEAD_NOUN) && isNamedAfter(scan, first, last)) return true;
  if (scan.has(last, trait.POSSESSIVE)) return false;
  if (scan.has(first, trait.PLACE) && scan.has(last, trait.HEAD_NOUN)) return true;
  if (scan.has(first, trait.GIVEN | trait.LISTED) || actsAsPerson(scan, last)) return false;
  // "Gave Mbeki 500 mg paracetamol" names its medicine after the dose.
  const measuredEnd = scan.match(DOSE_OR_STATE, scan.word(last).end);
  if (measuredEnd) return !followsPersonCue(scan, first) || !namesMedicine(scan, scan.indexAt(measuredEnd));
  const before = scan.follows(first) || scan.gap(first) === ": " ? scan.word(first - 1).hash : 0;
  if (first < last) return false;
  if (!scan.has(first, ANY_NAME) && PLACE_ENDING.test(scan.spelling(first)))
    return !followsPersonCue(scan, first) && !followsWithOrBy(scan, first);
  if (DOSING.has(before) || (IN_PLACE.has(before) && !isAimedAt(scan, first))) return true;
  // "Took the keys to Kelly" and "returned to Ngata" are safer read as people.
  return (
    TO_PLACE.has(before) &&
    !scan.has(first, trait.COMMON_SURNAME) &&
    (TRAVEL.has(scan.word(first - 2).hash) || TRAVEL.has(scan.word(first - 3).hash))
  );
}

/** "Westmead Hospital", "the Berowra house", "Williams syndrome"; but not "took Ndlovu shopping". */
function isNamedAfter(scan: Scan, first: number, last: number): boolean {
  if (/^(?:disease|syndrome|palsy)$/i.test(scan.spelling(last + 1))) return true;
  if (!scan.follows(last + 1) || followsPersonCue(scan, first)) return false;
  if (isCapitalised(scan.word(last + 1))) return true;
  return !scan.has(first, trait.GIVEN) && (followsDeterminer(scan, first) || TO_PLACE.has(scan.word(first - 1).hash));
}

/** "Shouted at Tama" is not "arrived at Tama". */
function isAimedAt(scan: Scan, index: number): boolean {
  return AIMING.has(scan.word(index - 2).hash) || AIMING.has(scan.word(index - 3).hash);
}

function namesMedicine(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  return (
    scan.follows(index) &&
    !hasDigits(word) &&
    (scan.spelling(index) === "of" || !(word.traits & (trait.FREQUENT | trait.MEASURE | trait.NEVER)))
  );
}
