import { ANY_NAME, BESIDE_NAMES, FOREIGN_LETTER, GIVEN, MEDICAL, WORD } from "../lexicon/traits.js";
import { type Finding, finding } from "../pii-types.js";
import { hasDigits, isCapitalised, type Scan } from "../scan.js";

const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
const DAY_IN_WORDS = "(?:twenty|thirty)?[ -]?(?:first|second|third|[a-z]{3,9}th)(?= of )";
const DAY = `(?:[0-3]?\\d(?:st|nd|rd|th)?|${DAY_IN_WORDS})`;
const YEAR = "(?:\\d{4}|'?\\d\\d(?![:.]\\d))";
const DATE = new RegExp(
  `(?:${[
    "\\d{1,4} ?[-/.] ?\\d\\d? ?[-/.] ?\\d{1,4}(?:[T ]\\d\\d:[\\d:.]{2,12}Z?)?",
    "\\d{4} ?[年년] ?\\d\\d? ?[月월](?: ?\\d\\d? ?[日일号])?",
    // A month in any language: "14 de julio de 1988", "14. Juli 1988", "14 tháng 7 năm 1988".
    "\\d\\d?(?:\\.|er|º)?(?: [^\\s\\d,.;]{2,12}(?: \\d\\d?)?){1,3} (?:19|20)\\d\\d",
    `${DAY}(?: of)?[ /-]{0,2}${MONTH}(?:[ ,/-]{0,3}${YEAR})?`,
    `${MONTH} (?:the )?(?:${DAY}\\b(?:[ ,]{1,3}${YEAR})?|\\d{4})`,
    "\\d\\d? \\d\\d? \\d{4}",
    "\\d{8}|\\d{6}",
    "\\d\\d?/\\d\\d?",
  ].join("|")})(?![\\dA-Za-z])(?<!\\.)`,
  "iy",
);

const LABEL =
  /(?:d[./ ]?o[./ ]?b|born|birth(?:day|date)?|bday|(?<=[(,] ?)b(?=\.)|geb(?:oren|urtsdatum|urtstag|oortedatum)?|naci(?:miento|d[oa]|ó)|naissance|née?(?= le)|nasci(?:ta|mento|d[oa])|nat[oa]|sinh(?: nhật)?|lahir|doğum(?: tarihi)?|urodzenia|kapanganakan)(?![a-z])/iy;
const LABEL_IN_OTHER_SCRIPT =
  /(?<=(?:出生(?:日期|年月日?|于|於)?|生日|生于|生年月日|誕生日|생년월일|생일|[Рр]ождения|[Рр]одил(?:ся|ась)|γέννησης|الميلاد|जन्म ?(?:तिथि)?)[是为は은는이]?[\s:：]{0,3})/y;
const FILLER =
  /(?:[\s\p{P}=>|]{1,12}(?:is|was|on|the|it|s|date|dd|mm|yyyy|am|ist|der|el|es|le|est|il|è|em|é|op|ngày|là)(?!\p{L})){0,5}[\s\p{P}=>|]{0,12}/iuy;
/** "Born in Dubbo on", "date of birth for Tom is". */
const ASIDE =
  /(?: (?:in|at|for|of|on|listed|recorded|von|de|di|của)\b[^\d.\n]{0,40}? (?:on|is|was|as|ist|es|est|è|là)(?: (?:the|der|el|le|il))?| (?:for|of) [^\d.\n:]{1,40}:) /iy;
const BORN_AFTER = /\.? ?(?:geboren|出生|生まれ|생)/y;
const OLD_DATE = /(?<=\()[\w ./-]{3,16}(?:19\d\d|200\d)(?=\))|(?<!\. )(?:\d\d?[/.-]\d\d?[/.-]19\d\d|19\d\d-\d\d-\d\d)/y;

/** A date is a date of birth only when the words beside it say so. Shift dates stay. */
export function findBirthDates(scan: Scan): Finding[] {
  if (scan.numbers.length === 0) return [];
  const found: Finding[] = [];
  const addDate = (start: number, score = 0.95, reason = "follows its label") => {
    const end = start && scan.match(DATE, start);
    return end > 0 && found.push(finding("DOB", start, end, score, reason)) > 0;
  };
  for (const index of scan.cues) {
    const labelEnd = scan.match(LABEL, scan.word(index).start);
    if (labelEnd && !addDate(scan.match(FILLER, labelEnd))) addDate(scan.match(ASIDE, labelEnd));
  }
  for (const index of scan.numbers) {
    const { start } = scan.word(index);
    const before = scan.word(index - 1);
    if (hasDigits(before)) continue;
    if (before.traits & FOREIGN_LETTER && scan.match(LABEL_IN_OTHER_SCRIPT, start)) addDate(start);
    else if (scan.match(OLD_DATE, start) && followsName(scan, index))
      addDate(start, 0.91, "an early date, beside a name");
    else if (scan.match(DATE, start) && scan.match(BORN_AFTER, DATE.lastIndex))
      found.push(finding("DOB", start, DATE.lastIndex, 0.95, "comes before its label"));
  }
  return found;
}

/** "Tom Lee (12/03/1985)", but not "Appendicectomy (12/03/1985)". */
function followsName(scan: Scan, index: number): boolean {
  // In the next cell of an HTML table.
  if (scan.spelling(index - 1) === "td" && scan.spelling(index - 2) === "td") return followsName(scan, index - 2);
  const before = scan.word(index - 1);
  if (before.traits & BESIDE_NAMES) return false;
  if (scan.has(index - 2, GIVEN) && before.traits & ANY_NAME) return true;
  if (before.traits & GIVEN) return isCapitalised(before) || !(before.traits & WORD);
  return !(before.traits & (MEDICAL | WORD)) && (isCapitalised(before) || scan.has(index - 1, ANY_NAME));
}
