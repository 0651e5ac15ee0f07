import { hashOf } from "../lexicon/characters.js";
import { LEXICON, wordSet } from "../lexicon/lexicon.js";
import * as trait from "../lexicon/traits.js";
import { hasDigits, isCapitalised, lengthOf, type Scan } from "../scan.js";

/** The words of a street line, by index. */
export interface StreetLine {
  readonly first: number;
  readonly last: number;
  /** It is written as Australian ones never are. */
  readonly foreign: boolean;
}

/** No amount, decimal or time of day, and not the end of a shift such as 0700-1500. */
const HOUSE_NUMBER =
  /\d{1,6}[A-Za-z]?(?![\w%]|[:.,]\d)(?<![$€£:]\d*|\d[.,]\d+|\b[0-2]\d[0-5][05] ?- ?[0-2]\d[0-5][05])/y;
const FOREIGN_TYPES = wordSet(
  `rua rue via viale vicolo corso piazza piazzetta strada calle carrer carretera camino paseo avenida avda praca travessa
  estrada largo alameda quai chemin impasse allee strasse straße str gasse platz weg ul ulica ulice aleja cesta utca ut ter
  krt jalan jl lorong vei veg gata sokak caddesi bulevardul đường`,
);
const FOREIGN_ENDING =
  /..(?:stra(?:ss|ß)e|str|gasse|platz|allee|damm|weg|straat|laan|plein|gracht|gatan|v[äa]gen|gränd|gade|vej|stræde|veien|vegen|gata|vegur|braut|katu|[a-z]{2}tie|kuja|polku)$/i;
const LINKS = wordSet("of the de del della di da das do dos du des la le el van von der den");
const LONGEST_NAME = 5;

export function isHouseNumber(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  return hasDigits(word) && lengthOf(word) < 8 && scan.match(HOUSE_NUMBER, word.start) === word.end;
}

/** "12 Smith Street", "12 smith st", "7 The Esplanade". */
export function englishStreet(scan: Scan, number: number): StreetLine | undefined {
  let line: StreetLine | undefined;
  let ordinary = false;
  for (let index = number + 1; index <= number + LONGEST_NAME && continuesLine(scan, index, number); index++) {
    const word = scan.word(index);
    const named = index > number + 1;
    if (named && isStreetType(scan, index, ordinary)) {
      line = { first: number, last: index, foreign: false };
      // What follows a plain street type is the suburb, which may end in Park or Hill itself.
      if (word.traits & trait.STREET) break;
    } else if (line && !(word.traits & trait.STREET) && !scan.has(index + 1, trait.STREET)) break;
    // "The Esplanade", "Bells Line of Road".
    const article =
      LINKS.has(word.hash) &&
      isCapitalised(named ? scan.word(index - 1) : word) &&
      (!named || scan.spelling(index) === "of");
    const beforeType = word.shape === "capitalised" && scan.has(index + 1, trait.STREET) && lengthOf(word) > 2;
    const isMeasure = word.traits & (trait.MEASURE | trait.MEDICINE) && !beforeType;
    if (!article && (word.traits & trait.GRAMMAR || isMeasure || word.shape === "digits")) break;
    if (word.shape === "code" && !/^\d+(?:st|nd|rd|th)$/i.test(scan.spelling(index))) break;
    ordinary ||=
      word.shape === "lower" && (word.traits & trait.FREQUENT) !== 0 && !(word.traits & trait.COMMON_SURNAME);
  }
  return line;
}

/** `ordinary` is whether the street's name has plain words in lower case, as "3 short walks" has. */
export function isStreetType(scan: Scan, index: number, ordinary: boolean): boolean {
  const word = scan.word(index);
  const before = scan.word(index - 1);
  if (word.traits & trait.STREET) {
    // The "CT" of "2 weeks Repeat CT", the "Cl" of "Na 138 K Cl", and the "Dr" of "at 10 saw Dr Lee".
    if (lengthOf(word) === 2 && (word.shape === "upper") !== (before.shape === "upper") && !hasDigits(before))
      return false;
    if (lengthOf(word) === 2 && before.traits & trait.CLINICAL && !(before.traits & trait.COMMON_SURNAME)) return false;
    const isNamed = isCapitalised(scan.word(index + 1)) && !scan.has(index + 1, trait.PLACE | trait.GRAMMAR);
    return !(word.traits & trait.TITLE && before.shape === "lower" && isNamed && scan.follows(index + 1));
  }
  if (word.shape === "lower")
    return (
      (word.traits & trait.STREET_OR_WORD) !== 0 &&
      !ordinary &&
      before.shape === "lower" &&
      !(before.traits & trait.MEDICAL)
    );
  const singular = scan.text[word.end - 1] === "s" ? LEXICON.get(hashOf(scan.text, word.start, word.end - 1)) : 0;
  return !ordinary && (word.traits & trait.STREET_OR_WORD || singular & (trait.STREET | trait.STREET_OR_WORD)) !== 0;
}

/** "Hauptstraße 5", "Via Roma 12", "12 rue de la Paix", "Erzsébet tér 19". */
export function foreignStreet(scan: Scan, number: number): StreetLine | undefined {
  for (const far of [endOfName(scan, number, 1), endOfName(scan, number, -1)]) {
    const [first, last] = [Math.min(number, far), Math.max(number, far)];
    for (let index = first; index <= last && first < last; index++) {
      const isCompound = !scan.has(index, trait.WORD | trait.GIVEN) && FOREIGN_ENDING.test(scan.spelling(index));
      if (isCompound || (last > first + 1 && isForeignType(scan, index))) return { first, last, foreign: true };
    }
  }
  return undefined;
}

/** English "via" is in lower case. */
function isForeignType(scan: Scan, index: number): boolean {
  return FOREIGN_TYPES.has(scan.word(index).hash) && scan.spelling(index) !== "via";
}

/** The furthest word, going one way from a number or a street type, that could be part of a street's name. */
export function endOfName(scan: Scan, from: number, step: 1 | -1): number {
  let end = from;
  for (let index = from + step; Math.abs(index - from) <= LONGEST_NAME; index += step) {
    const word = scan.word(index);
    if (hasDigits(word) || !continuesLine(scan, step > 0 ? index : index + 1, from)) break;
    if (isForeignType(scan, index)) end = index;
    else if (LINKS.has(word.hash)) continue;
    else if (word.traits & (trait.GRAMMAR | trait.MEASURE | trait.MONTH | trait.MEDICINE)) break;
    else if (isCapitalised(word) || !(word.traits & trait.EVERYDAY)) end = index;
    else break;
  }
  return end;
}

function continuesLine(scan: Scan, index: number, number: number): boolean {
  if (scan.follows(index)) return true;
  const gap = scan.gap(index);
  if (index === number + 1) return gap === ", " && (isCapitalised(scan.word(index)) || isForeignType(scan, index));
  if (index === number && gap === ", ") return isForeignType(scan, index - 2) || isForeignType(scan, index - 3);
  return (
    gap === "-" ||
    gap === "" ||
    gap === "'s " ||
    (gap === ". " && (lengthOf(scan.word(index - 1)) <= 3 || /str$/.test(scan.spelling(index - 1))))
  );
}
