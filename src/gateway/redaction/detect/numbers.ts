import { hashOf } from "../lexicon/characters.js";
import { wordSet } from "../lexicon/lexicon.js";
import { FIGURE, MEASURE, NEVER, WORD } from "../lexicon/traits.js";
import { isIban } from "./checksums.js";
import { LABEL_TYPES, type Label, labelBefore } from "./labels.js";
import { HARMLESS, NUMBER_SHAPES } from "./number-shapes.js";
import { digitsOf, hasDigits, lengthOf, type Scan } from "./scan.js";

/** Three digits close together, the least that any identifier has. Most numbers in prose stop at this test. */
const WORTH_A_LOOK = /[A-Za-z]{0,12}\d(?:[A-Za-z]{0,8}\d|[ .()/:_,-]{1,3}\d){2}/y;
const SEVEN_DIGITS = /\d(?:[ .(),/-]{0,3}\d){6}|\d\.\d{1,3}\.\d{1,3}\.\d/y;
const GROUPED =
  /[+(]{0,2}\d{1,15}(?:(?:[ .-]|[ -]?\(|\)[ -]?)\d{1,12}(?![\d:]|[ap]m|\/\d)){0,7}(?: ?(?:x|ext\.? ?)\d{1,5})?/y;
const CODE =
  /[A-Za-z\d]{1,34}(?:[./-][A-Za-z]{0,4}\d[A-Za-z\d]{0,20}| (?:[A-Z]{0,4}\d[A-Z\d]{0,20}(?![a-z:\d]|\.\d|\/\d\d|\/\d\/)|[A-HJ-Z]\b(?!')|[A-Z]{2}(?=[,.;\n]|$))){0,7}/y;
const IBAN = /[A-Z]{2}\d\d(?:[A-Z\d]{11,30}|(?: [A-Z\d]{4}){2,7}(?: \d{1,3})?)(?![A-Z\d])/iy;
const NATIONAL_INSURANCE = /[A-Z]{2}\d{6}[A-D]\b/y;
/** Mostly letters, like a number plate. */
const PLATE = /[A-Z\d]{6,16}\b/y;
const GLUED_LABEL = /[A-Za-z]{2,9}(?=\d{6})/y;
const TRAILING_PHONE_LABEL = wordSet("mobile mob fax phone office home work");

/** Phone numbers, cards, accounts and identifiers: by label, by shape and by checksum. */
export function findNumbers(scan: Scan, numbers: readonly number[]): void {
  let harmlessEnd = 0;
  for (const index of numbers) {
    const word = scan.word(index);
    if (word.taken || word.start < harmlessEnd || (word.shape === "code" && claimCode(scan, word.start))) continue;
    if (lengthOf(word) < 3 && !hasDigits(scan.word(index + 1))) continue;
    if (scan.match(WORTH_A_LOOK, word.start)) {
      harmlessEnd = scan.match(HARMLESS, word.start);
      if (!harmlessEnd) readNumber(scan, index);
    } else if (word.shape === "code" && scan.match(PLATE, word.start) && labelBefore(scan, index)?.type === "ID")
      scan.claim("ID", word.start, word.end);
  }
}

function readNumber(scan: Scan, index: number): void {
  const word = scan.word(index);

  const first = prefixOf(scan, index);
  const label = labelBefore(scan, first);
  const start = first === index ? startWithSign(scan.text, word.start) : scan.word(first).start;
  const harmless = (label !== undefined && !label.type) || scan.has(index, FIGURE) || continuesCode(scan, index);
  const shaped = scan.match(SEVEN_DIGITS, word.start) ? shapeAt(scan, start, word.start, harmless) : undefined;

  // A firm label names the type, even when the checksum fails. A loose one yields to the number's own shape.
  const end = label?.type && (label.fewestDigits < 7 || !shaped) ? labelledEnd(scan, label, start, word.start) : 0;
  if (label?.type && end && !(label.type === "ID" && shaped?.distinct)) {
    scan.claim(label.type, start, label.type === shaped?.type ? shaped.end : Math.max(end, shaped?.end ?? 0));
  } else if (shaped) scan.claim(shaped.type, shaped.start, shaped.end);
  else if (!harmless) claimBeforeLabel(scan, start);
}

function claimCode(scan: Scan, start: number): boolean {
  if (scan.text.charAt(start) <= "9") return false;
  const ibanEnd = scan.match(IBAN, start);
  const labelEnd = scan.match(GLUED_LABEL, start);
  const glued = labelEnd ? LABEL_TYPES.get(hashOf(scan.text, start, labelEnd)) : undefined;
  if (ibanEnd && isIban(scan.text.slice(start, ibanEnd))) scan.claim("BANK", start, ibanEnd);
  else if (glued) scan.claim(glued, labelEnd, scan.match(CODE, labelEnd));
  else if (scan.match(NATIONAL_INSURANCE, start)) scan.claim("ID", start, NATIONAL_INSURANCE.lastIndex);
  else return false;
  return true;
}

/** The letters that begin a code such as "AB-1234" or "QQ 12 34 56 C". */
function prefixOf(scan: Scan, index: number): number {
  const before = scan.word(index - 1);
  if (before.shape !== "upper" || before.taken || LABEL_TYPES.has(before.hash)) return index;
  const gap = scan.gap(index);
  const spaced = gap === " " && lengthOf(before) <= 2 && !(before.traits & NEVER);
  return (gap === "-" && lengthOf(before) <= 5) || (spaced && labelBefore(scan, index - 1)?.type) ? index - 1 : index;
}

/** Whether the number is the tail of a decimal, or of a code such as "INV-2024-0042". */
function continuesCode(scan: Scan, index: number): boolean {
  const gap = scan.gap(index);
  const before = scan.word(index - 1);
  return hasDigits(before) ? !before.taken && /^[._-]$/.test(gap) : gap === "-" && before.shape === "upper";
}

function startWithSign(text: string, digitsAt: number): number {
  let start = digitsAt;
  if (text[start - 1] === "+") start--;
  if (text[start - 1] === "(" && /^\+?\d{1,5}\)/.test(text.slice(start, start + 8))) start--;
  return start;
}

function shapeAt(scan: Scan, signAt: number, digitsAt: number, harmless: boolean) {
  const start = "+(".includes(scan.text.charAt(signAt)) ? signAt : digitsAt;
  for (const { type, pattern, check, distinct } of NUMBER_SHAPES) {
    const end = harmless && !distinct ? 0 : scan.match(pattern, start);
    if (end && (check?.(digitsOf(scan.text.slice(start, end))) ?? true)) return { type, start, end, distinct };
  }
  return undefined;
}

function labelledEnd(scan: Scan, { type, fewestDigits }: Label, start: number, digitsAt: number): number {
  const end = type === "PHONE" ? scan.match(GROUPED, start) : scan.match(CODE, digitsAt);
  const value = scan.text.slice(start, end);
  const next = scan.indexAt(end);
  const isQuantity = value.length < 7 && scan.has(next, MEASURE) && scan.follows(next);
  const isYear = /^(?:19|20)\d\d(?:[/-]\d\d)?$/.test(value) && !/[:#]/.test(scan.gap(scan.indexAt(start)));
  const isWord = /^\d+[a-z]{2,}$/.test(value) || scan.has(scan.indexAt(digitsAt), WORD);
  return digitsOf(value).length >= fewestDigits && !isQuantity && !isYear && !isWord ? end : 0;
}

/** "416 60 039 (mobile)", as in a signature. */
function claimBeforeLabel(scan: Scan, start: number): void {
  const end = scan.match(GROUPED, start);
  if (end - start < 8) return;
  const next = scan.indexAt(end);
  const labelled = TRAILING_PHONE_LABEL.has(scan.word(next).hash) && /^[ (-]{1,3}$/.test(scan.gap(next));
  if (labelled && digitsOf(scan.text.slice(start, end)).length >= 7) scan.claim("PHONE", start, end);
}
