import * as trait from "../lexicon/traits.js";
import {
  ANY_NAME,
  BESIDE_NAMES,
  isInitial,
  isMonthInDate,
  isStranger,
  looksLikeName,
  startsSentence,
} from "./name-evidence.js";
import { hasDigits, isCapitalised, lengthOf, type Scan } from "./scan.js";

const LONGEST_NAME = 7;

/** The last word of the name that begins at `first`. `announced` is whether a title or a label came before it. */
export function lastWordOfName(scan: Scan, first: number, announced: boolean): number {
  let last = first;
  for (let index = first + 1; index < first + LONGEST_NAME && isJoined(scan, index); index++) {
    if (isInitial(scan, index)) {
      if (isFinalInitial(scan, index)) last = index;
    } else if (scan.has(index, trait.PARTICLE) && scan.word(index).shape === "lower" && isJoined(scan, index + 1)) {
      if (
        !isCapitalised(scan.word(index + 1)) &&
        !scan.has(index + 1, trait.PARTICLE) &&
        !looksLikeName(scan, index + 1)
      )
        break;
    } else if (continuesName(scan, first, index, announced)) last = index;
    else break;
  }
  return last;
}

/** Takes in what comes before a name's first telling word: initials, particles, or a given name that is also a word. */
export function firstWordOfName(scan: Scan, telling: number, earliest: number): number {
  let first = telling;
  while (first > Math.max(earliest, telling - 4) && isJoined(scan, first) && leadsName(scan, first - 1)) first--;
  return first;
}

/** For "NGATA, Aroha" and "Smith, J.", the last word of the given names. A list of two people does not count. */
export function givenNamesAfterComma(scan: Scan, surname: number): number | undefined {
  const given = surname + 1;
  if (scan.gap(given) !== ", " || !isCapitalised(scan.word(given)) || scan.has(surname, trait.TERM)) return undefined;
  if (isInitial(scan, given)) return scan.text[scan.word(given).end] === "." ? given : undefined;
  const marked = scan.word(surname).shape === "upper" && lengthOf(scan.word(surname)) > 1;
  const isSurname = marked || (scan.has(surname, trait.SURNAME) && !scan.has(surname, trait.GIVEN));
  const isGiven = scan.has(given, trait.GIVEN) ? !scan.has(given, BESIDE_NAMES) : marked && looksLikeName(scan, given);
  if (!isSurname || !isGiven || scan.word(given).taken || isMonthInDate(scan, given)) return undefined;
  const last = lastWordOfName(scan, given, false);
  const listGoesOn =
    scan.gap(last + 1) === ", " ? scan.word(last + 1).shape === "capitalised" : scan.spelling(last + 1) === "and";
  if (listGoesOn && !marked && !scan.has(surname, trait.COMMON_SURNAME)) return undefined;
  return last === given || marked || isInitial(scan, last) ? last : undefined;
}

function isJoined(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  if (word.taken || hasDigits(word)) return false;
  const gap = scan.gap(index);
  if (gap === " " || gap === "-" || gap === "" || gap === "  ") return true;
  return (gap === ". " || gap === ".") && lengthOf(scan.word(index - 1)) === 1;
}

/** "Tom B" ends in an initial; "told Tom I would" does not. */
function isFinalInitial(scan: Scan, index: number): boolean {
  return !scan.has(index, trait.NEVER) || scan.text[scan.word(index).end] === ".";
}

function continuesName(scan: Scan, first: number, index: number, announced: boolean): boolean {
  const word = scan.word(index);
  const { traits, shape } = word;
  const gap = scan.gap(index);
  const opening = scan.word(first).shape;
  if (shape === "caseless" || opening === "caseless") return shape === opening;
  if (gap === "") return true;
  if (traits & BESIDE_NAMES || isMonthInDate(scan, index)) return false;
  if (shape === "lower") {
    if (lengthOf(word) === 1) return opening === "lower" && !"uwxnrc".includes(scan.spelling(index));
    if (looksLikeName(scan, index))
      return (
        opening === "lower" ||
        gap === "-" ||
        (traits & ANY_NAME) !== 0 ||
        (index === first + 1 && isStranger(scan, index))
      );
    if (gap === "-") return lengthOf(word) <= (traits & trait.FREQUENT ? 2 : 5);
    const isVerbOrNoun = traits & (trait.PERSON_DOES | trait.HEAD_NOUN | trait.SELDOM | trait.MEASURE);
    return (
      opening === "lower" &&
      index === first + 1 &&
      (traits & trait.COMMON_SURNAME) !== 0 &&
      !isVerbOrNoun &&
      (announced || !(traits & trait.FREQUENT) || !scan.follows(index + 1))
    );
  }
  if (looksLikeName(scan, index))
    return shape !== "upper" || opening === "upper" || lengthOf(word) > 3 || (traits & ANY_NAME) !== 0;
  // After "Tom B." a capital may only be the start of the next sentence.
  if (gap === ". ") return (traits & trait.COMMON_SURNAME) !== 0 || !(traits & trait.FREQUENT);
  if (gap === "-" && !(traits & trait.FREQUENT)) return true;
  if (scan.has(index - 1, trait.PARTICLE) && !scan.has(index - 1, trait.FREQUENT) && shape === "capitalised")
    return true;
  if (traits & trait.SELDOM && shape === "capitalised") return (traits & (trait.GIVEN | trait.COMMON_SURNAME)) !== 0;
  // "Nkechi Parkinson", but not "Nkechi Parkinson's review".
  if (traits & trait.TERM && traits & trait.COMMON_SURNAME && !(traits & trait.POSSESSIVE)) return index === first + 1;
  if (traits & (trait.HEAD_NOUN | trait.PERSON_DOES | trait.TERM | trait.SELDOM)) {
    return (
      (traits & trait.COMMON_SURNAME) !== 0 &&
      index === first + 1 &&
      scan.has(first, trait.GIVEN) &&
      !(traits & trait.SELDOM)
    );
  }
  if (traits & (trait.GIVEN | trait.COMMON_SURNAME | trait.LISTED | trait.PARTICLE)) return true;
  const isSecond = index === first + 1 || isInitial(scan, index - 1) || scan.has(index - 1, trait.PARTICLE);
  if (shape === "upper" && opening === "upper")
    return isSecond && (traits & trait.SURNAME) !== 0 && !(traits & trait.FREQUENT);
  return (
    isSecond &&
    (!(traits & trait.FREQUENT) || (traits & trait.SURNAME) !== 0) &&
    lengthOf(word) > 1 &&
    (shape !== "upper" || (traits & trait.SURNAME) !== 0)
  );
}

function leadsName(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  if (word.taken || hasDigits(word)) return false;
  if (scan.gap(index + 1) === "") return isCapitalised(word);
  if (isInitial(scan, index)) return isFinalInitial(scan, index) && !/^['/]$/.test(scan.gap(index));
  if (word.traits & (BESIDE_NAMES | trait.TERM | trait.DONE_TO_PERSON) || isMonthInDate(scan, index)) return false;
  if (word.traits & trait.PARTICLE)
    return isCapitalised(word) || !(word.traits & trait.FREQUENT) || scan.has(index + 1, trait.PARTICLE);
  // "Park Ji-ho": the family name comes first.
  if (isCapitalised(word) && word.traits & trait.COMMON_SURNAME && isTwoSyllables(scan, index + 1)) return true;
  if (word.shape !== "capitalised")
    return (
      word.shape === scan.word(index + 1).shape &&
      looksLikeName(scan, index) &&
      (word.shape === "upper" || scan.has(index, ANY_NAME))
    );
  return (
    !(word.traits & trait.WORD) ||
    (!(word.traits & trait.EVERYDAY) && (word.traits & ANY_NAME) !== 0) ||
    (!startsSentence(scan, index) && (!(word.traits & trait.FREQUENT) || (word.traits & ANY_NAME) !== 0))
  );
}

function isTwoSyllables(scan: Scan, index: number): boolean {
  return scan.gap(index + 1) === "-" && scan.word(index + 1).shape === "lower" && lengthOf(scan.word(index)) <= 5;
}
