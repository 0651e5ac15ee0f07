import { wordSet } from "../lexicon/lexicon.js";
import * as trait from "../lexicon/traits.js";
import { actsAsPerson, looksLikeName } from "./name-evidence.js";
import { hasDigits, isCapitalised, lengthOf, type Scan } from "./scan.js";

/** The town, region, country and postcode that follow a street line. */
interface Locality {
  end: number;
  /** It names an Australian state. */
  australian: boolean;
  /** It has another country's name or form of postcode. */
  abroad: boolean;
}

const STATES = wordSet("nsw vic qld wa sa tas nt act victoria queensland tasmania australia");
const POSTCODE_ABROAD =
  /\d{5,6}(?:-\d{3,4})?\b(?![ .-]\d{3})|[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}\b|[A-Z]\d[A-Z] ?\d[A-Z]\d\b/y;
/** Spaces, commas and brackets, or a new line with whatever quotes or bullets it. */
const WITHIN_ADDRESS = /^(?:\.?[ ,)]*\n\W*|\.?,\s*|(?:'s)?[ ()]{1,3}|-|)$/i;
const LONGEST_LOCALITY = 12;
const LONGEST_AUSTRALIAN = 4;

export function readLocality(scan: Scan, from: number): Locality {
  const first = scan.indexAt(from);
  const locality = { end: from, australian: false, abroad: false };
  /** One odd word, such as a region's code in lower case, may come before a country or a postcode. */
  let oddWords = 0;
  for (let index = first; index < first + LONGEST_LOCALITY && continuesAddress(scan, index); index++) {
    const word = scan.word(index);
    const postcodeEnd =
      hasDigits(word) && !scan.has(index + 1, trait.MEASURE) ? scan.match(POSTCODE_ABROAD, word.start) : 0;
    if (postcodeEnd && !locality.australian)
      return { end: townAfter(scan, postcodeEnd), australian: false, abroad: true };
    if (STATES.has(word.hash) && (oddWords === 0 || word.shape === "upper")) locality.australian = true;
    else if (word.traits & trait.COUNTRY) {
      locality.abroad = true;
      oddWords = 0;
    } else if (!isPartOfLocality(scan, index) && (word.traits & trait.NEVER || lengthOf(word) > 3 || oddWords++ > 0))
      break;
    if (oddWords === 0) locality.end = word.end;
    if (locality.australian && word.shape === "digits") break;
  }
  return locality;
}

function continuesAddress(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  const gap = scan.gap(index);
  const isAbbreviation =
    gap === ". " &&
    (scan.has(index - 1, trait.UNIT) || scan.spelling(index - 1) === "St") &&
    !scan.has(index, trait.EVERYDAY | trait.GIVEN);
  return !word.taken && scan.text[word.end] !== ":" && (isAbbreviation || WITHIN_ADDRESS.test(gap));
}

function isPartOfLocality(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  if (word.shape === "digits") return lengthOf(word) <= 4 && !/[:/.-]\d/.test(scan.text.slice(word.end, word.end + 2));
  if (word.shape === "upper") return lengthOf(word) > 1 || !(word.traits & trait.NEVER);
  if (word.traits & trait.PARTICLE || scan.spelling(index) === "do")
    return isCapitalised(scan.word(index + 1)) || isCapitalised(word);
  if (word.traits & (trait.NEVER | trait.ROLE | trait.TITLE) || word.shape === "code") return false;
  return isCapitalised(word) || !(word.traits & trait.EVERYDAY);
}

/** Much of Europe writes the postcode first: "10115 Berlin". */
function townAfter(scan: Scan, postcodeEnd: number): number {
  const index = scan.indexAt(postcodeEnd);
  const town = scan.word(index);
  return scan.follows(index) && town.shape === "capitalised" && !town.taken && !(town.traits & trait.EVERYDAY)
    ? town.end
    : postcodeEnd;
}

/** Stops the suburb from being taken for a name. With no state or postcode to end it, it may well be one. */
export function keepSuburb(scan: Scan, streetEnd: number, { australian, end }: Locality): void {
  const first = scan.indexAt(streetEnd);
  const last = scan.indexAt(end - 1);
  const hasPostcode = last > first && /^\d{4}$/.test(scan.spelling(last));
  if ((australian || hasPostcode) && last - first <= LONGEST_AUSTRALIAN) {
    for (const word of scan.words.slice(first, last + 1)) word.traits = trait.NEVER | trait.PLACE;
    return;
  }
  const isPerson =
    scan.has(first, trait.GIVEN) ||
    actsAsPerson(scan, first) ||
    (scan.follows(first + 1) && looksLikeName(scan, first + 1));
  if (/^(?:\.?, | )$/.test(scan.gap(first)) && isCapitalised(scan.word(first)) && !isPerson)
    scan.word(first).traits |= trait.PLACE;
}
