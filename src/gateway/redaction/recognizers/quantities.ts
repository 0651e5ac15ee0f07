import { MEDICINE } from "../lexicon/traits.js";
import { type Finding, finding, KEPT } from "../pii-types.js";
import type { Scan } from "../scan.js";

/** A unit after a number. A lone letter is too easily something else, as in "MRN 4471902 L knee". */
export const UNIT =
  "(?: ?(?:[mun]g|[µμ][A-Za-z]{1,3}|mcg|(?:micro|milli|kilo)?(?:gram|litre)s?|[md][lL]s?|[munp]mol|mEq|[mMk]?IU|iu|[uU]nits?(?! ?\\d)|kg|kJ|k?cals?|mmHg|[cmk]m|CFU|cfu|steps|tab(?:let)?s?|cap(?:sule)?s?|puffs?|drops?)\\b|(?<!\\d{5}) ?[gL]\\b(?! ?[a-z]*\\d)|%)";
export const CLOCK = "(?:[01]\\d|2[0-4])[0-5][05]";

const AMOUNT = "(?:[1-9]\\d{0,2}[ ,]\\d{3}(?:[ ,]000)?|[1-9]\\d{0,7}|0(?=\\.))(?:\\.\\d{1,4})?";
const MEASURED = new RegExp(`${AMOUNT}(?:(?: ?[-/>x→] ?| to )${AMOUNT}){0,5}${UNIT}`, "y");
const DATE_TIME_OR_SUM = new RegExp(
  [
    "\\d\\d_\\d{3,9}_\\d{4}_\\d_\\d",
    "(?:19|20)\\d\\d([-/.])[01]?\\d\\1[0-3]?\\d(?:T[\\d:.]{2,18}(?:Z|[+-]\\d\\d:?\\d\\d)?)?(?![\\d]|\\1\\d)",
    "[0-3]?\\d([-/.])[0-3]?\\d\\2(?:19|20)?\\d\\d(?!\\d|\\2\\d)",
    `${CLOCK}(?: ?- ?| )${CLOCK}(?!-?\\d)`,
    "(?:19|20)\\d\\d ?[-/] ?(?:19|20)\\d\\d(?!-?\\d)",
    "(?<=[$€£] ?)\\d[\\d,.]{0,20}(?: \\d{3}\\b){0,3}",
    "\\d{1,3}(?:,\\d{3}){1,5}(?!\\d)",
  ].join("|"),
  "y",
);
const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/iy;

/** In a regular expression, where "Za" would read as a name. */
const LETTER_RANGES = /A-Za-z/g;
const FREQUENCY = /\d{1,4}(?:u\b|\/(?:day|d|hr?|kg|wk)\b| (?:bd|tds|qid|daily|nocte|mane|prn|stat)\b)/iy;
/** Somebody is called Max in most services, and "max 4g/day" must survive him. "Gave Max 5 mg" is the man. */
const LIMIT =
  /(?<!\b(?:gave|give|given|giving|offer|offered|to|for|mr) )max(?=\.?:? (?:of )?(?:(?!0\d{3}|[12]\d[0-5][05]\b(?! ?m))\d{1,4}(?![\d:]|[ap]m|-\d+\b(?! ?[a-z]))(?=[ .,/-]?[a-z\d])|dose|daily))/iy;

/** Doses, dates, times, sums and item codes, which a task needs however much they resemble a personal number. */
export function findQuantities(scan: Scan): Finding[] {
  const found = scan.stretch.includes("-Za-z") ? scan.findAll(LETTER_RANGES, KEPT, 0.96, "part of a pattern") : [];
  const keep = (pattern: RegExp, start: number, score: number, reason: string) => {
    const end = scan.match(pattern, start);
    return end > 0 && found.push(finding(KEPT, start, end, score, reason)) > 0;
  };
  for (const index of scan.numbers) {
    const { start, end } = scan.word(index);
    if (keep(MEASURED, start, 0.96, "a number with a unit") || keep(FREQUENCY, start, 0.89, "a dose")) continue;
    if (scan.has(index - 1, MEDICINE) && scan.follows(index) && end - start < 5)
      found.push(finding(KEPT, start, end, 0.89, "a dose"));
    if (!keep(DATE_TIME_OR_SUM, start, 0.87, "a date, time, sum or item code"))
      keep(UUID, start, 0.87, "a record's id");
  }
  for (const index of scan.cues) keep(LIMIT, scan.word(index).start, 0.96, "a limit");
  return found;
}
