import * as trait from "../lexicon/traits.js";
import { type Finding, finding, KEPT } from "../pii-types.js";
import { hasDigits, isCapitalised, type Scan } from "../scan.js";
import { readLocality } from "./locality.js";
import { endOfName, englishStreet, foreignStreet, isHouseNumber, isStreetType, type StreetLine } from "./streets.js";

/** These match at their cue word, and capture whatever belongs before it. */
const WITHOUT_STREET = [
  /(?<=(?:^|[^\w.])((?:G\.? ?)?P\.? ?O\.? ?|post(?: office|al)? |locked |private |(?:PSC|unit) \d{1,5},? ))(?:box|bag) (?:no\.? ?|#)?\d{1,6}/iy,
  /(?:RMB|RSD|[Aa]pt\.?|Apartment|Suite) ?#?\d{1,6}[A-Z]?\b(?!\/|[:.]\d)/y,
  /(?<=([Tt]he )?)(?:[Cc]orner|[Cc]nr\.?)(?: of)? (?=(?:\d+ |(?!the )\w{1,4}\.? )?\p{Lu})[^\n,;]{2,50}? (?:and|&)(?: [a-z]{1,3}\.?)?(?: [\p{Lu}\d][\p{L}\d'-]{0,30}){1,5}/uy,
];
const UNIT_AFTER =
  /(?:\.|(?: \p{Lu}[\p{L}'-]{1,30}){0,3})(?:[ ,]{1,3}|[ ,]{0,2}\n\W{0,8})(?:(?:[Aa]pt|[Aa]partment|[Uu]nit|[Ss]uite|[Ss]te|[Ff]lat|APT|UNIT|SUITE)\.? ?#?|#)\d{1,5}[A-Za-z]?\b(?!\/\d)| (?:North|South|East|West|[NS][EW])(?=[,.\n]|$)/uy;
const UNIT_BEFORE =
  /(?<=\b((?:(?:unit|apt|apartment|flat|suite|villa|townhouse|level|shop|lot|u)\.? ?\d{1,5}[a-z]?(?:[ ,/]{1,3}|\n)){1,2}(?:\d{1,5}[a-z]?[/-])?|lot |(?:\d{1,5}[a-z]?(?: ?\/ ?|-)){1,2}))/iy;
const ANNOUNCED =
  /(?<=\b(?:address(?:es)?|addr|liv(?:es?|ed|ing)|resid(?:es?|ing|ence)|located|moved?|home|house|property|street|(?:deliver|ship|sen[dt]|mail|post)\w{0,4})(?:\W{1,3}(?:is|at|on|to|in|now|was|it|out|over)){0,4}\W{1,4})/iy;
/** After a preposition, and neither a time of day nor a year. */
const PLACED_NUMBER = /(?<=\b(?:at|to|from) )(?!(?:1?\d|2[0-4]|[0-2]?\d[0-5][05]|(?:19|20)\d\d)\b)\d/y;
const PLACED = /(?<=\b(?:on|at|in|to|from|off|of|is|along|near|down|up|the) |[:,] )/y;

const STREET_LABEL = /(?<=\b(?:on|[Ss]treet:|[Aa]ddress(?::| is)|(?:located|lives|living|situated) at) )/y;

/** Street lines and post boxes. An Australian suburb, state and postcode stay; a locality abroad goes with its street. */
export function findAddresses(scan: Scan): Finding[] {
  const found: Finding[] = [];
  for (const index of scan.cues) {
    for (const pattern of WITHOUT_STREET) {
      pattern.lastIndex = scan.word(index).start;
      const match = pattern.exec(scan.text);
      if (!match) continue;
      const line = finding(
        "ADDRESS",
        match.index - (match[1]?.length ?? 0),
        pattern.lastIndex,
        0.8,
        "a post box, unit or corner",
      );
      found.push(...withUnitAndLocality(scan, line, false));
    }
  }
  const add = (line: StreetLine | undefined, score: number, reason: string) => {
    if (!line) return false;
    const street = finding("ADDRESS", scan.word(line.first).start, scan.word(line.last).end, score, reason);
    return found.push(...withUnitAndLocality(scan, street, line.foreign)) > 0;
  };
  for (const index of scan.numbers) {
    if (!isHouseNumber(scan, index)) continue;
    if (!add(englishStreet(scan, index) ?? foreignStreet(scan, index), 0.88, "a number, a name and a type of street"))
      add(
        supportedStreet(scan, index, 1) ?? supportedStreet(scan, index, -1),
        0.7,
        "a number and a name, given as an address",
      );
  }
  for (let index = 1; index < scan.words.length; index++) {
    const mayBeType = scan.word(index).shape === "capitalised" && scan.word(index - 1).shape !== "lower";
    if (mayBeType) add(streetWithoutNumber(scan, index), 0.96, "a name and a type of street");
  }
  return found;
}

/** A name after or before a number, with no street type. It takes other evidence: "lives at 7 Kingsway". */
function supportedStreet(scan: Scan, number: number, step: 1 | -1): StreetLine | undefined {
  const far = endOfName(scan, number, step);
  if (far === number) return undefined;
  const [first, last] = [Math.min(number, far), Math.max(number, far)];
  const words = scan.words.slice(first, last + 1).filter((word) => !hasDigits(word));
  if (!words.some(isCapitalised) || words.every(({ traits }) => traits & trait.CLINICAL)) return undefined;
  const { start } = scan.word(first);
  const { end } = scan.word(last);
  const isUnknown = words.some(({ traits }) => !(traits & (trait.WORD | trait.PLACE | trait.TERM | trait.MEDICAL)));
  if (step < 0 && (!isUnknown || scan.gap(number) === "-" || scan.has(number + 1, trait.MEASURE))) return undefined;
  const isAddress =
    scan.match(ANNOUNCED, start) ||
    /\d/.test(scan.text.slice(end, scan.match(UNIT_AFTER, end))) ||
    (isUnknown && (step > 0 || !scan.follows(last + 1)) && readLocality(scan, end).abroad) ||
    (step > 0 && scan.has(last, trait.STREET | trait.STREET_OR_WORD) && scan.spelling(last).length > 7) ||
    (words.length > 1 && words.every(isCapitalised) && scan.match(PLACED_NUMBER, start));
  return isAddress
    ? { first, last, foreign: step < 0 || (isHouseNumber(scan, last + 1) && scan.follows(last + 1)) }
    : undefined;
}

/** "To Wattle Street". A type that also ends suburbs, as in "Wattle Grove", needs a word such as "on" before it. */
function streetWithoutNumber(scan: Scan, type: number): StreetLine | undefined {
  if (scan.has(type, trait.TITLE) || !isStreetType(scan, type, false)) return undefined;
  const isName = (index: number) =>
    (isCapitalised(scan.word(index)) || /^\d+(?:st|nd|rd|th)$/.test(scan.spelling(index))) &&
    !scan.has(index, trait.GRAMMAR | trait.MEDICINE | trait.TITLE);
  let first = type;
  while (first > type - 3 && scan.follows(first) && isName(first - 1)) first--;
  const { start } = scan.word(first);
  const isPlainType =
    scan.has(type, trait.STREET) || /^(?:Drive|Lane|Court|Place|Close|Way)$/.test(scan.spelling(type));
  // "To Ivy Lane" may be a person.
  const mayBePerson =
    scan.has(first, trait.GIVEN) && scan.has(type, trait.COMMON_SURNAME) && !scan.has(type, trait.STREET);
  const isStreet = scan.match(STREET_LABEL, start) || (isPlainType && !mayBePerson && scan.match(PLACED, start));
  return first < type && isStreet ? { first, last: type, foreign: false } : undefined;
}

function withUnitAndLocality(scan: Scan, line: Finding, isForeign: boolean): Finding[] {
  UNIT_BEFORE.lastIndex = line.start;
  const start = line.start - (UNIT_BEFORE.exec(scan.text)?.[1]?.length ?? 0);
  const end = scan.match(UNIT_AFTER, line.end) || line.end;
  const locality = readLocality(scan, end);
  const isWhole = !locality.australian && (isForeign || locality.abroad);
  const address = finding("ADDRESS", start, isWhole ? locality.end : end, line.score, line.reason);
  return locality.australian ? [address, finding(KEPT, locality.start, locality.end, 0.96, "a suburb")] : [address];
}
