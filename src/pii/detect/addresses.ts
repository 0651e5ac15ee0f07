import { wordSet } from "../lexicon/lexicon.js";
import * as trait from "../lexicon/traits.js";
import { hasDigits, isCapitalised, lengthOf, type Scan } from "./scan.js";
import { bareStreet, englishStreet, foreignStreet, isHouseNumber, type StreetLine } from "./streets.js";

const POST_BOX =
  /(?<=\b((?:G\.? ?)?P\.? ?O\.? ?|post(?: office|al)? |locked |private |(?:PSC|unit) \d{1,5},? ))(?:box|bag) (?:no\.? ?|#)?\d{1,6}/iy;
const CORNER =
  /(?:corner|cnr\.?)(?: of)? (?=(?:\d+ )?\p{Lu})[^\n,;]{2,50}? (?:and|&)(?: [\p{Lu}\d][\p{L}\d'-]{0,30}){1,5}/uy;
const UNIT_AFTER = /\.?[\s,]{1,6}(?:(?:apt|apartment|unit|suite|ste|flat|level|floor)\.? ?#?|#)\d{1,5}[a-z]?\b/iy;
const UNIT_BEFORE =
  /(?<=\b((?:(?:unit|apt|apartment|flat|suite|villa|townhouse|level|shop|lot|u)\.? ?\d{1,5}[a-z]?(?:[ ,/]{1,3}|\n)){1,2}(?:\d{1,5}[a-z]?[/-])?|lot |(?:\d{1,5}[a-z]?(?: ?\/ ?|-)){1,2}|\d{3,6} ))/iy;
const STATES = wordSet("nsw vic qld wa sa tas nt act victoria queensland tasmania australia");
const CUE_FILLER = wordSet("is at on to in with the same was now here they are");
const POSTCODE_ABROAD =
  /\d{5,6}(?:-\d{3,4})?\b(?![ .-]\d{3})|[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}\b|[A-Z]\d[A-Z] ?\d[A-Z]\d\b/y;
const LONGEST_LOCALITY = 10;

/** Street lines and post boxes. An Australian suburb, state and postcode stay; a locality abroad goes with its street. */
export function findAddresses(scan: Scan): void {
  const { words } = scan;
  for (let index = 0; index < words.length; index++) {
    const word = scan.word(index);
    if (word.traits & trait.ADDRESS_CUE && !word.taken) findBoxOrCorner(scan, index);
    else if (isHouseNumber(scan, index)) findStreet(scan, index);
  }
}

function findBoxOrCorner(scan: Scan, index: number): void {
  const { start } = scan.word(index);
  POST_BOX.lastIndex = start;
  const box = POST_BOX.exec(scan.text);
  const end = box ? POST_BOX.lastIndex : scan.match(CORNER, start);
  if (end) claimWithLocality(scan, start - (box?.[1]?.length ?? 0), end, false);
}

function findStreet(scan: Scan, number: number): void {
  const line = englishStreet(scan, number) ?? foreignStreet(scan, number) ?? supportedStreet(scan, number);
  if (!line) return;
  const leadingNumber = line.foreign && isHouseNumber(scan, line.first - 1) && scan.follows(line.first);
  const { start } = scan.word(leadingNumber ? line.first - 1 : line.first);
  UNIT_BEFORE.lastIndex = start;
  const unit = UNIT_BEFORE.exec(scan.text)?.[1] ?? "";
  const unitIsFree = !scan.word(scan.indexAt(start - unit.length)).taken;
  claimWithLocality(scan, unitIsFree ? start - unit.length : start, scan.word(line.last).end, line.foreign);
}

/** A line with no street type counts when it is announced, has a unit or a locality, or is not English at all. */
function supportedStreet(scan: Scan, number: number): StreetLine | undefined {
  const line = bareStreet(scan, number);
  if (!line) return undefined;
  const { end } = scan.word(line.last);
  const unknown = scan.words
    .slice(line.first, line.last + 1)
    .some((word) => !hasDigits(word) && !(word.traits & ~trait.SURNAME));
  const numberedTwice = line.first === number && line.foreign && lengthOf(scan.word(number)) >= 3;
  const numberFirst = line.first === number && !line.foreign;
  const supported =
    (isAnnounced(scan, line.first) && (unknown || numberFirst || numberedTwice)) ||
    scan.match(UNIT_AFTER, end) ||
    (unknown && (numberedTwice || readLocality(scan, end).abroad));
  return supported ? line : undefined;
}

function isAnnounced(scan: Scan, first: number): boolean {
  let index = first - 1;
  while (index > first - 5 && CUE_FILLER.has(scan.word(index).hash)) index--;
  return scan.has(index, trait.ADDRESS_CUE);
}

function claimWithLocality(scan: Scan, start: number, streetEnd: number, foreign: boolean): void {
  const end = scan.match(UNIT_AFTER, streetEnd) || streetEnd;
  const locality = readLocality(scan, end);
  const whole = !locality.australian && (foreign || locality.abroad);
  scan.claim("ADDRESS", start, whole ? locality.end : end);
  if (!whole) keepSuburb(scan, end, locality.australian ? locality.end : end);
}

/** The town, region, country and postcode that follow a street line. */
function readLocality(scan: Scan, from: number): { end: number; australian: boolean; abroad: boolean } {
  const first = scan.indexAt(from);
  const locality = { end: from, australian: false, abroad: false };
  for (let index = first; index < first + LONGEST_LOCALITY; index++) {
    const word = scan.word(index);
    const gap = scan.gap(index);
    if (word.taken || !/^(?:\.?[\s,]*[\n,][\s,]*| {1,3}|-|)$/.test(index === first ? gap.replace(". ", " ") : gap))
      break;
    if (word.start < 0 || scan.text[word.end] === ":") break;
    const postcodeEnd = hasDigits(word) ? scan.match(POSTCODE_ABROAD, word.start) : 0;
    if (postcodeEnd) return { end: postcodeEnd, australian: false, abroad: true };
    if (STATES.has(word.hash)) locality.australian = true;
    else if (word.traits & trait.COUNTRY) locality.abroad = true;
    else if (!isPartOfLocality(scan, index)) break;
    if (!(word.shape === "lower" && word.traits & trait.PARTICLE)) locality.end = word.end;
    if (locality.australian && word.shape === "digits") break;
  }
  return locality;
}

function isPartOfLocality(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  if (word.shape === "digits") return lengthOf(word) <= 4 && !/[:/.-]\d/.test(scan.text.slice(word.end, word.end + 2));
  if (word.shape === "upper") return lengthOf(word) > 1;
  // A short word in any case may be a region's code, when a postcode comes next.
  if (lengthOf(word) <= 3 && !hasDigits(word) && scan.match(POSTCODE_ABROAD, word.end + 1)) return true;
  if (word.traits & (trait.NEVER | trait.ROLE | trait.TITLE) || word.shape === "code") return false;
  return isCapitalised(word) || !(word.traits & trait.EVERYDAY) || (word.traits & trait.PARTICLE) !== 0;
}

/** Stops the suburb from being taken for a name. Without a state to end it, only what is not a given name is spared. */
function keepSuburb(scan: Scan, streetEnd: number, stateEnd: number): void {
  const first = scan.indexAt(streetEnd);
  for (let index = first; index < first + 3; index++) {
    const word = scan.word(index);
    const joined =
      scan.follows(index) || (index === first && /^\.?,?\s+$/.test(scan.gap(index)) && scan.gap(index) !== ". ");
    if (!joined || word.start < 0 || hasDigits(word) || word.traits & trait.POSSESSIVE) return;
    const next = scan.word(index + 1);
    const endsPhrase = !scan.follows(index + 1) || !(next.traits & trait.PERSON_DOES);
    if (word.end <= stateEnd) word.taken = true;
    else if (isCapitalised(word) && !(word.traits & trait.GIVEN) && endsPhrase) word.traits |= trait.PLACE;
    else return;
  }
}
