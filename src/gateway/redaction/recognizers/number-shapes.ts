import { type Finding, finding } from "../pii-types.js";
import { digitsOf, hasDigits, type Scan } from "../scan.js";
import { isIban, isMedicareNumber, isTaxFileNumber, passesLuhn } from "./checksums.js";
import { CLOCK, UNIT } from "./quantities.js";

interface NumberShape {
  readonly type: string;
  readonly pattern: RegExp;
  readonly score: number;
  readonly check?: (digits: string) => boolean;
}

/** It looks so unlike anything else that it outweighs a label such as "order". A likely shape does not. */
const DISTINCT = 0.92;
const LIKELY = 0.65;

const END = "(?![\\dA-Za-z]|[.,:/-]\\d)";
export const EXTENSION = "(?: ?(?:x|ext\\.? ?)\\d{1,5})?";
const SPACER = "[ .()-]{0,3}";
const SEVEN_DIGITS = /\d(?:[ .(),/-]{0,3}\d){6}|\d{1,3}\.\d{1,3}\.\d{1,3}\.\d/y;
const IBAN = /[A-Z]{2}\d\d(?:[A-Z\d]{11,30}|(?:[ -][A-Z\d]{4}){2,7}(?:[ -][A-Z\d]{1,3})?)(?![A-Z\d])/iy;
const NATIONAL_INSURANCE = /[A-Z]{2}\d{6}[A-D]\b/y;

const shape = (source: string) => new RegExp(source + END, "y");
const phone = (source: string) => new RegExp(`(?:${source})${EXTENSION}(?!\\d|:\\d)`, "y");

/** Tried in order, from the number's first digit, bracket or plus sign. */
const NUMBER_SHAPES: readonly NumberShape[] = [
  {
    type: "PHONE",
    pattern: phone(
      [
        `\\(?(?:\\+ ?|0011 ?)?61${SPACER}(?:0${SPACER})?[2-478](?:${SPACER}\\d){8}`,
        `\\(?\\+ ?[1-9](?:[ .()/-]{0,3}\\d){6,14}(?!${UNIT})`,
        `(?!${CLOCK} ${CLOCK} )\\(?0${SPACER}[2-578](?:${SPACER}\\d){8}(?![ -]\\d{3}\\b(?! ?[a-z]))`,
      ].join("|"),
    ),
    score: DISTINCT,
  },
  { type: "IHI", pattern: shape("8003[ -]?6[0-2](?:[ -]?\\d){10}"), score: DISTINCT },
  {
    type: "CARD",
    pattern: shape("[2-6]\\d{3}([ .-]{1,2})(?:\\d{4}\\1\\d{4}\\1\\d{4}|\\d{6}\\1\\d{4,5})"),
    check: passesLuhn,
    score: DISTINCT,
  },
  { type: "CARD", pattern: shape("(?:[2-6]\\d{3}|1800)(?:[ -]?\\d){8,15}"), check: passesLuhn, score: LIKELY },
  {
    type: "IP",
    pattern: /(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)(?!\.?\d)/y,
    score: LIKELY,
  },
  { type: "CRN", pattern: shape("\\d{3}[ -]?\\d{3}[ -]?\\d{3}(?:-?[A-Za-z]| [A-HJ-Z])"), score: LIKELY },
  { type: "NDIS", pattern: shape("43(?: ?\\d){7}"), score: LIKELY },
  {
    type: "MEDICARE",
    pattern: shape("[2-6]\\d{3}[ -]?\\d{5}[ -]?\\d(?:[ /-]?\\d)?"),
    check: isMedicareNumber,
    score: LIKELY,
  },
  { type: "TFN", pattern: shape("\\d{3}[ -]?\\d{3}[ -]?\\d{3}"), check: isTaxFileNumber, score: LIKELY },
  { type: "ID", pattern: shape("\\d{3}-\\d\\d-\\d{4}"), score: LIKELY },
  { type: "BANK", pattern: shape("\\d{3}-\\d{3}[ ,/]{1,3}\\d{6,10}"), score: LIKELY },
  {
    type: "PHONE",
    pattern: phone(
      [
        "(?:(?:00)?1[ .-])?(?:\\(\\d{3}\\)[ -]?|\\d{3}[ .-])\\d{3}[ .-]\\d{4}",
        "1[38]00[ -]?\\d{3}[ -]?\\d{3}",
        "\\(\\d{2,5}\\)(?:[ .-]?\\d){6,9}",
        `(?!${CLOCK} ${CLOCK})0\\d{1,4}(?:[ .-]\\d{2,8}(?!\\d|${UNIT})){1,5}(?<=(?:\\d[ .-]?){9})`,
        "0\\d{9,13}",
        "(?<![\\d] )(?![3-9]\\d00.\\d\\d00)[3-9]\\d{3}[ -]\\d{4}(?![ -]\\d)",
        "4\\d\\d \\d{3} \\d{3}|1[3-9]\\d[ -]\\d{4}[ -]\\d{4}|[6-9]\\d\\d(?: \\d\\d){3}(?! \\d)",
      ].join("|"),
    ),
    score: LIKELY,
  },
];

/** Numbers that give themselves away with no label, by their form and their checksum. */
export function findNumberShapes(scan: Scan): Finding[] {
  const found: Finding[] = [];
  for (const index of scan.numbers) {
    const { start } = scan.word(index);
    const lastEnd = found.at(-1)?.end ?? -1;
    if (start < lastEnd) continue;
    const next =
      scan.text.charAt(start) > "9"
        ? codeAt(scan, start)
        : numberAt(scan, start, lastEnd !== scan.word(index - 1).end && continuesCode(scan, index));
    if (next) found.push(next);
  }
  return found;
}

function numberAt(scan: Scan, digitsAt: number, isTail: boolean): Finding | undefined {
  if (!scan.match(SEVEN_DIGITS, digitsAt)) return undefined;
  const start = startWithSign(scan.text, digitsAt);
  for (const { type, pattern, score, check } of NUMBER_SHAPES) {
    const end = isTail && score < DISTINCT ? 0 : scan.match(pattern, start);
    if (end && (check?.(digitsOf(scan.text.slice(start, end))) ?? true))
      return finding(type, start, end, score, check ? "has this form, and its checksum is right" : "has this form");
  }
  return undefined;
}

function codeAt(scan: Scan, start: number): Finding | undefined {
  const written = scan.text.slice(start, scan.match(IBAN, start) || start);
  // The last group may be a word that follows the number.
  for (const iban of written ? [written, written.replace(/[ -]\w+$/, "")] : [])
    if (isIban(iban)) return finding("BANK", start, start + iban.length, 0.95, "an IBAN whose checksum is right");
  if (/^[A-Z]{2}\d\d.*\d{4}.?\d{4}.?\d/.test(written))
    return finding("BANK", start, start + written.length, LIKELY, "has the form of an IBAN");
  const end = scan.match(NATIONAL_INSURANCE, start);
  return end ? finding("ID", start, end, LIKELY, "has this form") : undefined;
}

/** Whether the number is the tail of a decimal, or of a code such as "INV-2024-0042". */
function continuesCode(scan: Scan, index: number): boolean {
  const gap = scan.gap(index);
  const before = scan.word(index - 1);
  return hasDigits(before) ? /^[._-]$/.test(gap) : gap === "-" && before.shape === "upper";
}

export function startWithSign(text: string, digitsAt: number): number {
  let start = digitsAt;
  if (text[start - 1] === "+") start--;
  if (text[start - 1] === "(" && /^\+?\d{1,5}\)/.test(text.slice(start, start + 8))) start--;
  return start;
}
