import { hashOf } from "../lexicon/characters.js";
import { wordSet } from "../lexicon/lexicon.js";
import { GRAMMAR, MEASURE, MEDICAL } from "../lexicon/traits.js";
import { type Finding, finding, KEPT } from "../pii-types.js";
import { digitsOf, hasDigits, lengthOf, type Scan } from "../scan.js";
import { isLabelWord, LABEL_TYPES, type Label, labelBefore } from "./labels.js";
import { EXTENSION, startWithSign } from "./number-shapes.js";
import { UNIT } from "./quantities.js";

/** Three digits close together, or a long run of capitals and digits. Most numbers in prose stop at this test. */
const WORTH_A_LOOK = /[A-Za-z]{0,12}\d(?:[A-Za-z]{0,8}\d|[ .()/_,-]{1,3}[A-Z]{0,4}\d){2}|[A-Z\d]{6}/y;
const GROUPED = new RegExp(
  `[+(]{0,2}\\d{1,15}(?:(?:[ .-]|[ -]?\\(|\\)[ -]?)\\d{1,12}(?![\\d:]|[ap]m|\\/\\d|${UNIT})){0,7}${EXTENSION}`,
  "y",
);
const CODE = new RegExp(
  `[A-Za-z\\d]{1,40}(?:[./_-][A-Za-z]{0,12}\\d[A-Za-z\\d]{0,20}|-[A-Z]{1,6}\\b|-[a-f]{4}\\b| (?:[A-Z]{0,4}\\d[A-Z\\d]{0,20}(?![a-zA-Z:\\d]|\\.\\d|\\/\\d\\d|\\/\\d\\/|${UNIT})|[A-HJ-Z]\\b(?!'| [a-z])|[A-Z]{2}(?=[,.;\\n]|$))){0,7}`,
  "y",
);
/** Capitals with six digits or around four, or nine digits that are no Unix time. Shorter codes are mostly things'. */
const SERIAL =
  /(?<![\w./=-])(?:(?=[\d-]{0,20}[A-Z])(?=(?:[A-Z-]{0,12}\d){6}|(?=(?:[A-Z-]{0,12}\d){4})[A-Z][A-Z\d-]{2,12}\d-?[A-Z])(?!\d{4}-\d\d-\d\dT|\d{8}T)[A-Z\d]{1,20}(?:-[A-Z\d]{1,12}){0,4}|\d{2,6}(?:-\d{2,9}){1,3}(?<=(?:\d-?){9})|(?<=. )(?!1[5-9]\d{8}(?:\d{3})?\b)\d{9,19})(?![\w:]|[./-]\w)/y;
const GLUED_LABEL = /[A-Za-z]{2,9}(?=\d{6})/y;
const TRAILING_PHONE_LABEL = wordSet("mobile mob fax phone office home work");

/** Numbers and codes that the words beside them announce, whatever their form. */
export function findLabelledNumbers(scan: Scan): Finding[] {
  const found: Finding[] = [];
  for (const index of scan.numbers) {
    const { start } = scan.word(index);
    if (start < (found.at(-1)?.end ?? 0) || !scan.match(WORTH_A_LOOK, start)) continue;
    const next = withGluedLabel(scan, start) ?? withLabelBefore(scan, index) ?? withLabelAfter(scan, start);
    if (next) found.push(next);
  }
  return found;
}

/** "Ph0412345678". */
function withGluedLabel(scan: Scan, start: number): Finding | undefined {
  const labelEnd = scan.match(GLUED_LABEL, start);
  const type = labelEnd ? LABEL_TYPES.get(hashOf(scan.text, start, labelEnd)) : undefined;
  return type ? finding(type, labelEnd, scan.match(CODE, labelEnd), 0.93, "follows its label") : undefined;
}

function withLabelBefore(scan: Scan, index: number): Finding | undefined {
  const first = prefixOf(scan, index);
  const label = labelBefore(scan, first);
  const digitsAt = scan.word(index).start;
  const start = first === index ? startWithSign(scan.text, digitsAt) : scan.word(first).start;
  if (!label) {
    const end = scan.match(SERIAL, start);
    return end ? finding("ID", start, end, 0.45, "a long code that nothing explains") : undefined;
  }
  const end = label.type === "PHONE" ? scan.match(GROUPED, start) : scan.match(CODE, digitsAt);
  if (!end || (label.type !== KEPT && !isIdentifier(scan, label, start, end))) return undefined;
  return finding(
    label.type,
    start,
    end,
    label.score,
    label.type === KEPT ? "the number of a thing" : "follows its label",
  );
}

/** The letters that begin a code such as "AB-1234", "EMP-NSW-204" or "QQ 12 34 56 C". */
function prefixOf(scan: Scan, index: number): number {
  let first = index;
  const isPrefix = (at: number) => scan.word(at).shape === "upper" && !LABEL_TYPES.has(scan.word(at).hash);
  while (first > index - 3 && isPrefix(first - 1) && /^[-_/]$/.test(scan.gap(first))) first--;
  const isSpaced = first === index && isPrefix(index - 1) && scan.follows(index) && lengthOf(scan.word(index - 1)) <= 3;
  return isSpaced &&
    !scan.has(index - 1, GRAMMAR) &&
    !isLabelWord(scan.word(index - 1).hash) &&
    labelBefore(scan, index - 1)?.type
    ? index - 1
    : first;
}

function isIdentifier(scan: Scan, { fewestDigits, score }: Label, start: number, end: number): boolean {
  const value = scan.text.slice(start, end);
  const next = scan.indexAt(end);
  const isQuantity = value.length < 7 && scan.has(next, MEASURE) && scan.follows(next);
  const isYear = /^(?:19|20)\d\d(?:[/-]\d\d)?$/.test(value) && !/[:#]/.test(scan.gap(scan.indexAt(start)));
  const isReading =
    /^\d+(?:[a-z]{2,}|\.\d\d?)$|^\d{1,3}\/\d{1,3}$/.test(value) || /^:\d/.test(scan.text.slice(end, end + 2));
  // Letters amid digits tell as much as digits do, unless a loose label leaves room for a gene such as CYP2D6.
  const length =
    (score > 0.8 || digitsOf(value).length > 3) && /^(?![A-Z]+\d\d?$)[A-Z\d-]{5,}$/.test(value)
      ? value.replaceAll("-", "").length
      : digitsOf(value).length;
  return length >= fewestDigits && !isQuantity && !isYear && !isReading && !isClinicalCode(scan, start);
}

/** "COVID-19", "CA-125". */
function isClinicalCode(scan: Scan, start: number): boolean {
  const first = scan.indexAt(start);
  return scan.has(first, MEDICAL) && lengthOf(scan.word(first + 1)) < 4 && !hasDigits(scan.word(first + 2));
}

/** "416 60 039 (mobile)", as in a signature. */
function withLabelAfter(scan: Scan, digitsAt: number): Finding | undefined {
  const start = startWithSign(scan.text, digitsAt);
  const end = scan.match(GROUPED, start);
  if (end - start < 8 || digitsOf(scan.text.slice(start, end)).length < 7) return undefined;
  const next = scan.indexAt(end);
  const isLabelled = TRAILING_PHONE_LABEL.has(scan.word(next).hash) && /^[ (-]{1,3}$/.test(scan.gap(next));
  return isLabelled ? finding("PHONE", start, end, 0.6, "comes before its label") : undefined;
}
