import { wordSet } from "../lexicon/lexicon.js";
import * as trait from "../lexicon/traits.js";
import { hasDigits, isCapitalised, lengthOf, type Scan } from "../scan.js";

/** The town, region, country and postcode that follow a street line. */
interface Locality {
  /** Where its last part before a state or postcode begins. Any part before that may be a person. */
  start: number;
  end: number;
  /** It names an Australian state, or ends in a postcode of four digits. */
  australian: boolean;
  /** It has another country's name or form of postcode. */
  abroad: boolean;
}

const STATES = wordSet("nsw vic qld wa sa tas nt act victoria queensland tasmania australia");
const POSTCODE_ABROAD =
  /\d{5,6}(?:-\d{3,4})?\b(?![ .-]\d{3})|\d{2,4}-\d{3}\b(?![ .-]\d)|[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}\b|[A-Z]\d[A-Z] ?\d[A-Z]\d\b/y;
/** Spaces, commas and brackets, or a new line with whatever quotes or bullets it. */
const WITHIN_ADDRESS = /^(?:\.?[ ,)]*\n\W*|\.?,\s*|(?:'s)?[ ()]{1,3}|[-/]|[ºª] |)$/i;
/** Without a state, one that could be a time of day proves nothing: "12 Wattle St, Aroha Ngata 2130". */
const AUSTRALIAN_POSTCODE = /^(?!2[0-3][0-5][05])[2-7]\d{3}$/;
const LONGEST_LOCALITY = 12;

export function readLocality(scan: Scan, from: number): Locality {
  const first = scan.indexAt(from);
  const locality = { start: from, end: from, australian: false, abroad: false };
  let hasState = false;
  for (let index = first; index < first + LONGEST_LOCALITY && continuesAddress(scan, index); index++) {
    const word = scan.word(index);
    const postcodeEnd = scan.has(index + 1, trait.MEASURE) ? 0 : scan.match(POSTCODE_ABROAD, word.start);
    if (postcodeEnd && (!hasState || lengthOf(word) === 5)) {
      Object.assign(locality, { end: postcodeEnd, australian: false, abroad: true });
      index = scan.indexAt(postcodeEnd) - 1;
      // Much of Europe writes the postcode before the town. Elsewhere only a country can follow it.
      if (scan.follows(index + 1) || scan.has(index + 1, trait.COUNTRY) || scan.has(index + 2, trait.COUNTRY)) continue;
      break;
    }
    if (STATES.has(word.hash)) hasState = true;
    else if (word.traits & trait.COUNTRY) locality.abroad = true;
    else if (!isPartOfLocality(scan, index)) {
      // A short word, such as a region's code in lower case, counts only if more of the address follows.
      if (
        lengthOf(word) > 3 ||
        word.traits & trait.GRAMMAR ||
        hasDigits(word) ||
        locality.end < scan.word(index - 1).end
      )
        break;
      continue;
    } else if (!hasState && !hasDigits(word) && !scan.follows(index)) locality.start = word.start;
    locality.end = word.end;
    const isPostcode = index > first && AUSTRALIAN_POSTCODE.test(scan.spelling(index));
    locality.australian = !locality.abroad && index < first + 6 && (hasState || (isPostcode && scan.follows(index)));
    if (locality.australian && word.shape === "digits") break;
  }
  return locality;
}

function continuesAddress(scan: Scan, index: number): boolean {
  const gap = scan.gap(index);
  // "Apt. 4", "St. Louis".
  const isAbbreviation =
    gap === ". " &&
    lengthOf(scan.word(index - 1)) <= 4 &&
    !hasDigits(scan.word(index - 1)) &&
    (hasDigits(scan.word(index)) || scan.spelling(index - 1) === "St");
  const isLabel = scan.text[scan.word(index).end] === ":" || scan.text[scan.word(index).end] === "@";
  return index < scan.words.length && !isLabel && (isAbbreviation || WITHIN_ADDRESS.test(gap));
}

function isPartOfLocality(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  if (hasDigits(word)) {
    const isOtherNumber = /^(?:[:/.-]| \d\d)\d/.test(scan.text.slice(word.end, word.end + 4));
    return (
      lengthOf(word) <= 4 && !isOtherNumber && !scan.has(index + 1, trait.MEASURE) && !/m$/.test(scan.spelling(index))
    );
  }
  if (word.shape === "upper") return lengthOf(word) > 1 || !(word.traits & trait.GRAMMAR);
  if (word.traits & trait.PARTICLE || /^(?:do|of)$/.test(scan.spelling(index)))
    return isCapitalised(scan.word(index + 1)) || isCapitalised(word);
  if (word.traits & (trait.BESIDE_NAMES | trait.MEDICINE)) return false;
  return isCapitalised(word) || !(word.traits & trait.EVERYDAY);
}
