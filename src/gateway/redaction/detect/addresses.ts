import { wordSet } from "../lexicon/lexicon.js";
import * as trait from "../lexicon/traits.js";
import { keepSuburb, readLocality } from "./locality.js";
import { hasDigits, lengthOf, type Scan } from "./scan.js";
import { bareStreet, englishStreet, foreignStreet, isHouseNumber, type StreetLine } from "./streets.js";

/** These match at their cue word, and capture whatever belongs before it. */
const POST_BOX =
  /(?<=(?:^|[^\w.])((?:G\.? ?)?P\.? ?O\.? ?|post(?: office|al)? |locked |private |(?:PSC|unit) \d{1,5},? ))(?:box|bag) (?:no\.? ?|#)?\d{1,6}/iy;
const ROADSIDE_BOX = /(?:RMB|RSD) ?\d{1,6}/y;
const HOME_STREET =
  /(?:[Ll]iv(?:es?|ed|ing)|[Rr]esid(?:es|ing)) (?:[oi]n|at) ((?:\p{Lu}[\p{L}'-]{1,30} ){1,3}(?:St(?:reet)?|R(?:oa)?d|Ave(?:nue)?|Cres(?:cent)?|Drive|Lane|Court|Place|Close|Parade|Terrace|Circuit|Way))\b/uy;
const DIRECTION = / (?:North|South|East|West)(?=[,.\n]|$)/y;
const CORNER =
  /(?<=([Tt]he )?)(?:[Cc]orner|[Cc]nr\.?)(?: of)? (?=(?:\d+ |\w{1,4}\.? )?\p{Lu})[^\n,;]{2,50}? (?:and|&)(?: [a-z]{1,3}\.?)?(?: [\p{Lu}\d][\p{L}\d'-]{0,30}){1,5}/uy;
const FORCES_MAIL = /(?<=((?:US[A-Z]{1,3} [^\n,]{1,30}[\n,] ?)?))[adf]po,? a[aep] \d{5}/iy;

const UNIT_AFTER =
  /(?:\.|(?: \p{Lu}[\p{L}'-]{1,30}){0,3})(?:[ ,]{1,3}|[ ,]{0,2}\n\W{0,8})(?:(?:[Aa]pt|[Aa]partment|[Uu]nit|[Ss]uite|[Ss]te|[Ff]lat|APT|UNIT|SUITE)\.? ?#?|#)\d{1,5}[A-Za-z]?\b/uy;
const UNIT_BEFORE =
  /(?<=\b((?:(?:unit|apt|apartment|flat|suite|villa|townhouse|level|shop|lot|u)\.? ?\d{1,5}[a-z]?(?:[ ,/]{1,3}|\n)){1,2}(?:\d{1,5}[a-z]?[/-])?|lot |(?:\d{1,5}[a-z]?(?: ?\/ ?|-)){1,2}|(?![0-2]\d[0-5][05] )\d{3,6} ))/iy;
const CUE_FILLER = wordSet("is at on to in with the same was now here they are it");

/** Street lines and post boxes. An Australian suburb, state and postcode stay; a locality abroad goes with its street. */
export function findAddresses(scan: Scan, numbers: readonly number[], cues: readonly number[]): void {
  for (const index of cues) {
    const word = scan.word(index);
    if (word.traits & trait.ADDRESS_CUE && !word.taken) findWithoutStreet(scan, word.start);
  }
  for (const index of numbers) {
    const besideWord =
      !hasDigits(scan.word(index - 1)) || !hasDigits(scan.word(index + 1)) || scan.word(index + 1).shape === "code";
    if (besideWord && isHouseNumber(scan, index)) findStreet(scan, index);
  }
}

function findWithoutStreet(scan: Scan, cueAt: number): void {
  for (const pattern of [POST_BOX, ROADSIDE_BOX, CORNER, FORCES_MAIL]) {
    pattern.lastIndex = cueAt;
    const match = pattern.exec(scan.text);
    if (match) claimAddress(scan, cueAt - (match[1]?.length ?? 0), pattern.lastIndex, false);
  }
  HOME_STREET.lastIndex = cueAt;
  const street = HOME_STREET.exec(scan.text)?.[1];
  if (street) claimAddress(scan, HOME_STREET.lastIndex - street.length, HOME_STREET.lastIndex, false);
}

function findStreet(scan: Scan, number: number): void {
  const line = englishStreet(scan, number) ?? foreignStreet(scan, number) ?? supportedStreet(scan, number);
  if (!line) return;
  const leadingNumber = line.foreign && isHouseNumber(scan, line.first - 1) && scan.follows(line.first);
  claimAddress(
    scan,
    scan.word(leadingNumber ? line.first - 1 : line.first).start,
    scan.word(line.last).end,
    line.foreign,
  );
}

/** A line with no street type counts when it is announced, has a unit or a locality, or is not English at all. */
function supportedStreet(scan: Scan, number: number): StreetLine | undefined {
  const line = bareStreet(scan, number);
  if (!line) return undefined;
  const { end } = scan.word(line.last);
  const unknown = scan.words
    .slice(line.first, line.last + 1)
    .some((word) => !hasDigits(word) && !(word.traits & ~(trait.SURNAME | trait.RARE_NAME)));
  const numberFirst = line.first === number;
  const numberedTwice =
    numberFirst && line.foreign && lengthOf(scan.word(number)) >= 3 && scan.word(number + 1).shape === "capitalised";
  const supported =
    (isAnnounced(scan, line.first) && (unknown || numberFirst)) ||
    scan.match(UNIT_AFTER, end) ||
    (unknown && (numberedTwice || readLocality(scan, end).abroad));
  return supported ? line : undefined;
}

function isAnnounced(scan: Scan, first: number): boolean {
  let index = first - 1;
  while (index > first - 5 && CUE_FILLER.has(scan.word(index).hash)) index--;
  return scan.has(index, trait.ADDRESS_CUE) && !/^(?:box|bag)$/i.test(scan.spelling(index));
}

/** Claims a line with the unit before or after it. */
function claimAddress(scan: Scan, lineStart: number, lineEnd: number, foreign: boolean): void {
  UNIT_BEFORE.lastIndex = lineStart;
  const unitAt = lineStart - (UNIT_BEFORE.exec(scan.text)?.[1]?.length ?? 0);
  const start = scan.word(scan.indexAt(unitAt)).taken ? lineStart : unitAt;
  const end = scan.match(UNIT_AFTER, lineEnd) || scan.match(DIRECTION, lineEnd) || lineEnd;
  const locality = readLocality(scan, end);
  const whole = !locality.australian && (foreign || locality.abroad);
  scan.claim("ADDRESS", start, whole ? locality.end : end);
  if (!whole) keepSuburb(scan, end, locality);
}
