import { wordSet } from "../lexicon/lexicon.js";
import * as trait from "../lexicon/traits.js";
import { hasDigits, isCapitalised, lengthOf, type Scan } from "./scan.js";

/** The words of a street line, by index, and whether it is written as Australian ones never are. */
export interface StreetLine {
  first: number;
  last: number;
  foreign: boolean;
}

/** No amount, decimal or time of day, and not the end of a shift such as 0700-1500. */
const HOUSE_NUMBER =
  /\d{1,6}[A-Za-z]?(?![\w%]|[:.,]\d)(?<![$€£:]\d*|\d[.,]\d+|\b[0-2]\d[0-5][05] ?- ?[0-2]\d[0-5][05])/y;
const FOREIGN_ENDING =
  /(?:stra(?:ss|ß)e|gasse|platz|allee|damm|weg|straat|laan|plein|gracht|gatan|v[äa]gen|gränd|gade|vej|stræde|veien|vegen|gata|vegur|braut|stræti|katu|[a-z]{4}tie|kuja|polku)$/i;
const LINKS = wordSet("of the de del della di da das do dos du des la le el van von der den e y");
const LONGEST_NAME = 5;

export function isHouseNumber(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  return hasDigits(word) && !word.taken && lengthOf(word) < 8 && scan.match(HOUSE_NUMBER, word.start) === word.end;
}

/** "12 Smith Street", "12 smith st", "7 The Esplanade". */
export function englishStreet(scan: Scan, number: number): StreetLine | undefined {
  let line: StreetLine | undefined;
  let ordinary = false;
  for (let index = number + 1; index <= number + LONGEST_NAME && continuesLine(scan, index, number); index++) {
    const word = scan.word(index);
    const named = index > number + 1;
    const isType = word.traits & trait.STREET || (word.traits & trait.STREET_OR_WORD && !ordinary);
    if (named && isType && !isTitle(scan, index)) {
      line = { first: number, last: index, foreign: false };
      // What follows a plain street type is the suburb, which may end in Park or Hill itself.
      if (word.traits & trait.STREET) break;
    } else if (line && !(word.traits & trait.STREET)) break;
    // "The Esplanade", "Bells Line of Road".
    const article =
      LINKS.has(word.hash) &&
      isCapitalised(named ? scan.word(index - 1) : word) &&
      (!named || scan.spelling(index) === "of");
    const isMeasure =
      word.traits & trait.MEASURE && !(word.shape === "capitalised" && scan.has(index + 1, trait.STREET));
    if (!article && (word.traits & trait.NEVER || isMeasure || word.shape === "digits")) break;
    if (word.shape === "code" && !/^\d+(?:st|nd|rd|th)$/i.test(scan.spelling(index))) break;
    ordinary ||=
      word.shape === "lower" && (word.traits & trait.FREQUENT) !== 0 && !(word.traits & trait.COMMON_SURNAME);
  }
  return line;
}

/** "Hauptstraße 5", "Via Roma 12", "12 rue de la Paix", "Erzsébet tér 19". */
export function foreignStreet(scan: Scan, number: number): StreetLine | undefined {
  const last = endOfName(scan, number, 1);
  if (last > number && hasForeignType(scan, number + 1, last)) {
    return { first: number, last: numberAfter(scan, last), foreign: true };
  }
  const first = endOfName(scan, number, -1);
  return first < number && hasForeignType(scan, first, number - 1) ? { first, last: number, foreign: true } : undefined;
}

/** A number and a name with no street type, in either order. It takes other evidence to make that an address. */
export function bareStreet(scan: Scan, number: number): StreetLine | undefined {
  const last = endOfName(scan, number, 1);
  if (last > number) return { first: number, last: numberAfter(scan, last), foreign: isHouseNumber(scan, last + 1) };
  const first = endOfName(scan, number, -1);
  return first < number ? { first, last: number, foreign: true } : undefined;
}

function continuesLine(scan: Scan, index: number, number: number): boolean {
  const gap = scan.gap(index);
  if (scan.word(index).taken) return false;
  if (index === number + 1) return scan.follows(index) || (gap === ", " && isCapitalised(scan.word(index)));
  return (
    scan.follows(index) ||
    gap === "-" ||
    gap === "" ||
    gap === "'s " ||
    (gap === ". " && lengthOf(scan.word(index - 1)) <= 3)
  );
}

/** The "Dr" of "at 10 saw Dr Lee". */
function isTitle(scan: Scan, index: number): boolean {
  const isNamed = isCapitalised(scan.word(index + 1)) && !scan.has(index + 1, trait.PLACE | trait.UNIT | trait.NEVER);
  return scan.has(index, trait.TITLE) && scan.has(index - 1, trait.FREQUENT) && isNamed && scan.follows(index + 1);
}

/** The furthest word, going one way from the number, that could be part of a street's name. */
function endOfName(scan: Scan, number: number, step: 1 | -1): number {
  let end = number;
  for (let index = number + step; Math.abs(index - number) <= LONGEST_NAME; index += step) {
    const word = scan.word(index);
    if (word.taken || hasDigits(word) || !continuesLine(scan, step > 0 ? index : index + 1, step > 0 ? number : -2))
      break;
    if (word.traits & trait.FOREIGN_STREET) end = index;
    else if (LINKS.has(word.hash)) continue;
    else if (word.traits & (trait.NEVER | trait.UNIT | trait.MEASURE | trait.MONTH | trait.TERM)) break;
    else if (isCapitalised(word) || !(word.traits & trait.EVERYDAY)) end = index;
    else break;
  }
  return end;
}

function numberAfter(scan: Scan, last: number): number {
  return isHouseNumber(scan, last + 1) && continuesLine(scan, last + 1, -2) ? last + 1 : last;
}

function hasForeignType(scan: Scan, first: number, last: number): boolean {
  for (let index = first; index <= last; index++) {
    const word = scan.word(index);
    if (word.traits & trait.FOREIGN_STREET) {
      // English "via" and "u" are in lower case, before a name.
      const english = word.traits & trait.NEVER && word.shape === "lower";
      if (last > first && !english && (lengthOf(word) > 1 || scan.text[word.end] === ".")) return true;
    } else if (!(word.traits & (trait.WORD | trait.GIVEN)) && FOREIGN_ENDING.test(scan.spelling(index))) return true;
  }
  return false;
}
