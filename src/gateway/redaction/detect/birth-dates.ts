import { hashOf } from "../lexicon/characters.js";
import { BIRTH_CUE } from "../lexicon/traits.js";
import type { Scan } from "./scan.js";

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
const DAY_IN_WORDS = "(?:twenty|thirty)?[ -]?(?:first|second|third|[a-z]{3,9}th)(?= of )";
const DAY = `(?:[0-3]?\\d(?:st|nd|rd|th)?|${DAY_IN_WORDS})`;
const YEAR = "(?:\\d{4}|'?\\d\\d(?![:.]\\d))";
const DATE = `(?:${[
  "\\d{1,4} ?[-/.] ?\\d\\d? ?[-/.] ?\\d{1,4}(?:[T ]\\d\\d:[\\d:.]{2,12}Z?)?",
  `${DAY}(?: of)?[ /-]{0,2}${MONTH}(?:[ ,/-]{0,3}${YEAR})?`,
  `${MONTH} (?:the )?(?:${DAY}\\b(?:[ ,]{1,3}${YEAR})?|\\d{4})`,
  "\\d\\d? \\d\\d? \\d{4}",
  "\\d{8}|\\d{6}",
  "\\d\\d?/\\d\\d?",
].join("|")})(?![\\dA-Za-z])(?<!\\.)`;

const ANY_DATE = new RegExp(DATE, "iy");
const FILLER = /(?:\W{1,12}(?:is|was|on|the|it|s|date|dd|mm|yyyy)\b){0,5}\W{0,12}/iy;
/** "Born in Dubbo on", "date of birth for Tom is". */
const ASIDE = /(?: (?:in|at|for|of) [^\d.\n]{1,40}? (?:on|is|was)(?: the)?| (?:for|of) [^\d.\n:]{1,40}:) /iy;
const BRACKETED = /,? ?\((?=[\w ./-]{3,16}(?:19\d\d|200\d)\))|, ?(?=\d\d?[/.-]\d\d?[/.-]19\d\d)/y;
const LETTER_B = hashOf("b");

/** A date is a date of birth only when the words before it say so. Shift dates stay. */
export function findBirthDates(scan: Scan, cues: readonly number[]): void {
  for (const index of cues) {
    const word = scan.word(index);
    if (!(word.traits & BIRTH_CUE) || word.taken) continue;
    if (word.hash === LETTER_B && !isAbbreviation(scan.text, word.start)) continue;
    if (!claimDate(scan, scan.match(FILLER, word.end))) claimDate(scan, scan.match(ASIDE, word.end));
  }
}

/** "Tom Lee (12/03/1985)". */
export function findBirthDateAfterName(scan: Scan, nameEnd: number): void {
  if (scan.text[nameEnd] === "," || scan.text[nameEnd] === "(" || scan.text[nameEnd + 1] === "(")
    claimDate(scan, scan.match(BRACKETED, nameEnd));
}

/** The end of "D.O.B." or the whole of "b. 1985", and not "Plan B". */
function isAbbreviation(text: string, at: number): boolean {
  return (
    /d[./ ]o[./ ]$/i.test(text.slice(Math.max(0, at - 4), at)) ||
    /[(,] ?b\.$/.test(text.slice(Math.max(0, at - 2), at + 2))
  );
}

function claimDate(scan: Scan, start: number): boolean {
  const end = start && scan.match(ANY_DATE, start);
  if (end) scan.claim("DOB", start, end);
  return end > 0;
}
