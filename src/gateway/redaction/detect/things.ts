import { wordSet } from "../lexicon/lexicon.js";
import { PLACE_ENDING } from "../lexicon/places.js";
import * as trait from "../lexicon/traits.js";
import * as evidence from "./name-evidence.js";
import { hasDigits, isCapitalised, type Scan } from "./scan.js";
import { isMistypedLongWord } from "./spelling.js";

const IN_PLACE = wordSet("in at near around suburb");
const TO_PLACE = wordSet("to from via");
const PLACE_OPENING = wordSet("st mt mount port lake cape");
const TRAVEL = wordSet(
  `drove drive driving driven travel travelled travelling trip bus train taxi transport moved moving outing went go going
  flew pick picked pickup drop dropped return returned route`,
);
const AIMING = wordSet(
  "shouted yelled screamed swore looked looking smiled laughed waved pointed angry mad upset out threw spat sat sit sitting stood",
);
const DOSING = wordSet("prescribed administered commenced ceased dose medication medications meds prn");
const DOSE_OR_STATE = / \d{1,4}(?:\.\d{1,3})? ?(?:mg|mcg|m[lL]|g|units|IU)\b|,? (?:NSW|VIC|QLD|WA|SA|TAS|NT|ACT)\b/y;
/** Clinical terms with a word in them that is otherwise a name. */
const EPONYM = /Lennox[- ]Gastaut|(?<=Charcot[- ])Marie|Cri[- ]du\b|Bristol (?:stool|type)|Braden sc|Sara Stedy/iy;
const CONDITION = /^(?:disease|syndrome|palsy|ataxia)$/i;

/** With a colon, these head a list of things. "Lunch:" and "Stops:" do not: a roster puts people after them. */
const THING_LABELS = wordSet(
  "dx diagnosis diagnoses conditions allergy allergies suburb suburbs site region language languages religion equipment",
);
const THING_VERBS = wordSet("applied ceased continue ate drank cooked wearing speaks");
const THING_PHRASE = /\b(?:(?:started|commenced|remains) on|history of|diagnosed with|allergic to) $/i;
const LIST_LINKS = wordSet("and or");
const ARTICLES = wordSet("a an");
const LONGEST_LIST = 10;

/** Whether the words around `first` to `last` make it a place, an organisation, a medicine or the like. */
export function isThingInContext(scan: Scan, first: number, last: number): boolean {
  if (scan.has(last + 1, trait.HEAD_NOUN) && isNamedAfter(scan, first, last)) return true;
  if (scan.match(EPONYM, scan.word(first).start)) return true;
  if (first === last && followsPlaceOpening(scan, first)) return true;
  if (scan.has(last, trait.POSSESSIVE) || evidence.isBarePossessive(scan, last)) return false;
  if (scan.has(first, trait.PLACE) && scan.has(last, trait.HEAD_NOUN)) return true;
  if (scan.has(first, trait.GIVEN | trait.LISTED) || evidence.actsAsPerson(scan, last)) return false;
  // "Gave Mbeki 500 mg paracetamol" names its medicine after the dose.
  const measuredEnd = scan.match(DOSE_OR_STATE, scan.word(last).end);
  if (measuredEnd) return !evidence.followsPersonCue(scan, first) || !namesMedicine(scan, scan.indexAt(measuredEnd));
  const before = scan.follows(first) || scan.gap(first) === ": " ? scan.word(first - 1).hash : 0;
  // "In Quakers Hill".
  if (first < last)
    return (
      scan.has(first, trait.WORD) &&
      scan.has(last, trait.STREET_OR_WORD) &&
      (IN_PLACE.has(before) || TO_PLACE.has(before))
    );
  if (!scan.has(first, evidence.ANY_NAME)) {
    if (PLACE_ENDING.test(scan.spelling(first)))
      return !evidence.followsPersonCue(scan, first) && !evidence.followsWithOrBy(scan, first);
    if (
      (ARTICLES.has(before) && scan.word(first - 1).shape === "lower") ||
      opensWithSlip(scan, first) ||
      isInListOfThings(scan, first)
    )
      return true;
  }
  if (DOSING.has(before) || (IN_PLACE.has(before) && !isAimedAt(scan, first))) return true;
  // "Took the keys to Kelly" and "returned to Ngata" are safer read as people.
  return TO_PLACE.has(before) && !scan.has(first, trait.COMMON_SURNAME) && isJourney(scan, first - 1);
}

/** "Westmead Hospital", "the Berowra house", "Williams syndrome"; but not "took Ndlovu shopping". */
function isNamedAfter(scan: Scan, first: number, last: number): boolean {
  if (CONDITION.test(scan.spelling(last + 1))) return true;
  if (!scan.follows(last + 1) || evidence.followsPersonCue(scan, first)) return false;
  if (isCapitalised(scan.word(last + 1))) return true;
  return (
    !scan.has(first, trait.GIVEN) &&
    (evidence.followsDeterminer(scan, first) || TO_PLACE.has(scan.word(first - 1).hash))
  );
}

/** "To St Vincent's", "in Mt Eliza"; but not "Smith St Vincent will drive". */
function followsPlaceOpening(scan: Scan, index: number): boolean {
  const opening = scan.word(index - 1);
  return (
    PLACE_OPENING.has(opening.hash) &&
    opening.shape === "capitalised" &&
    scan.follows(index) &&
    scan.has(index - 2, trait.NEVER)
  );
}

/** The first word of a sentence has its capital whatever it is. */
function opensWithSlip(scan: Scan, index: number): boolean {
  return (
    scan.follows(index + 1) &&
    evidence.startsSentence(scan, index) &&
    !evidence.isSubject(scan, index) &&
    !evidence.followsPersonCue(scan, index) &&
    isMistypedLongWord(scan.spelling(index))
  );
}

/** "Allergies: Penicillin, Elastoplast", "started on Jardiamet and Trajenta". */
function isInListOfThings(scan: Scan, index: number): boolean {
  for (let item = index; item > index - LONGEST_LIST; item--) {
    const gap = scan.gap(item);
    const before = scan.word(item - 1);
    if (gap === ": ") return (THING_LABELS.has(before.hash) || DOSING.has(before.hash)) && endsItem(scan, index);
    if (!/^(?:'s)?,? $/.test(gap)) return false;
    if (gap === " " && followsThingVerb(scan, item)) return item === index || endsItem(scan, index);
    if (before.shape === "lower" && !LIST_LINKS.has(before.hash) && !(before.traits & trait.MEASURE)) return false;
  }
  return false;
}

function followsThingVerb(scan: Scan, index: number): boolean {
  const { start } = scan.word(index);
  return (
    THING_VERBS.has(scan.word(index - 1).hash) ||
    (scan.has(index - 1, trait.NEVER) && THING_PHRASE.test(scan.text.slice(Math.max(0, start - 16), start)))
  );
}

/** In "applied Dermeze and Ndlovu thanked her", the list is over before the name. */
function endsItem(scan: Scan, index: number): boolean {
  return !scan.follows(index + 1) || hasDigits(scan.word(index + 1));
}

/** "Drove to", "picked up from", and the second place of "from Wulguru to Kirwan". */
function isJourney(scan: Scan, preposition: number): boolean {
  const at = scan.spelling(preposition - 2) === "from" ? preposition - 2 : preposition;
  return [preposition - 1, at - 1, at - 2].some((index) => TRAVEL.has(scan.word(index).hash));
}

/** "Threw a cup at Tama" is not "arrived at Tama". */
function isAimedAt(scan: Scan, index: number): boolean {
  return [2, 3, 4, 5].some((back) => AIMING.has(scan.word(index - back).hash));
}

function namesMedicine(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  return (
    scan.follows(index) &&
    !hasDigits(word) &&
    (scan.spelling(index) === "of" || !(word.traits & (trait.FREQUENT | trait.MEASURE | trait.NEVER)))
  );
}
