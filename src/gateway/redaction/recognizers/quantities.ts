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

/** Doses, dates, times, sums and item codes, which a task needs however much they resemble a personal number. */
export function findQuantities(scan: Scan): Finding[] {
  const found: Finding[] = [];
  for (const index of scan.numbers) {
    const { start } = scan.word(index);
    const measuredEnd = scan.match(MEASURED, start);
    const end = measuredEnd || scan.match(DATE_TIME_OR_SUM, start) || scan.match(UUID, start);
    if (measuredEnd) found.push(finding(KEPT, start, end, 0.96, "a number with a unit"));
    else if (end) found.push(finding(KEPT, start, end, 0.9, "a date, time, sum or item code"));
  }
  return found;
}
