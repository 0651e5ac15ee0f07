import { isMedicareNumber, isTaxFileNumber, passesLuhn } from "./checksums.js";

interface NumberShape {
  readonly type: string;
  readonly pattern: RegExp;
  readonly check?: (digits: string) => boolean;
  /** It looks so unlike anything else that a label such as "order" does not outweigh it. */
  readonly distinct?: true;
}

const END = "(?![\\dA-Za-z]|[.,:/-]\\d)";
const EXTENSION = "(?: ?(?:x|ext\\.? ?)\\d{1,5})?";
const SPACER = "[ .()-]{0,3}";
const CLOCK = "(?:[01]\\d|2[0-4])[0-5][05]";

const shape = (source: string) => new RegExp(source + END, "y");
const phone = (source: string) => new RegExp(`(?:${source})${EXTENSION}(?!\\d|:\\d)`, "y");

/** Dates, times, amounts and codes that a task needs, however much they resemble a personal number. */
export const HARMLESS = new RegExp(
  [
    "\\d\\d_\\d{3,9}_\\d{4}_\\d_\\d",
    "(?:19|20)\\d\\d([-/.])[01]?\\d\\1[0-3]?\\d(?:T[\\d:.]{2,18}(?:Z|[+-]\\d\\d:?\\d\\d)?)?(?![\\d]|\\1\\d)",
    "[0-3]?\\d([-/.])[0-3]?\\d\\2(?:19|20)?\\d\\d(?!\\d|\\2\\d)",
    "\\d\\d?:\\d\\d(?::\\d\\d)?(?![\\d:])",
    `${CLOCK} ?- ?${CLOCK}(?!-?\\d)`,
    "(?:19|20)\\d\\d ?- ?(?:19|20)\\d\\d(?!-?\\d)",
    "(?<=[$€£] ?)\\d[\\d,.]{0,20}",
    "\\d{1,3}(?:,\\d{3}){1,5}(?!\\d)",
    "[\\da-fA-F]{8}(?:-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}",
  ].join("|"),
  "y",
);

/** Tried in order, from the number's first digit, bracket or plus sign. */
export const NUMBER_SHAPES: readonly NumberShape[] = [
  {
    type: "PHONE",
    pattern: phone(
      `\\(?(?:\\+ ?|0011 ?)?61${SPACER}(?:0${SPACER})?[2-478](?:${SPACER}\\d){8}|\\(?\\+ ?[1-9](?:${SPACER}\\d){6,14}`,
    ),
    distinct: true,
  },
  {
    type: "PHONE",
    pattern: phone(`(?!${CLOCK} ${CLOCK} )\\(?0${SPACER}[2-578](?:${SPACER}\\d){8}(?![ -]\\d{3}\\b(?! ?[a-z]))`),
    distinct: true,
  },
  { type: "IHI", pattern: shape("8003[ -]?6[0-2](?:[ -]?\\d){10}"), distinct: true },
  {
    type: "CARD",
    pattern: shape("[2-6]\\d{3}([ .-]{1,2})(?:\\d{4}\\1\\d{4}\\1\\d{4}|\\d{6}\\1\\d{4,5})"),
    check: passesLuhn,
    distinct: true,
  },
  { type: "CARD", pattern: shape("(?:[2-6]\\d{3}|1800)(?:[ -]?\\d){8,15}"), check: passesLuhn },
  { type: "IP", pattern: /(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3}(?:25[0-5]|2[0-4]\d|1?\d?\d)(?!\.?\d)/y },
  { type: "CRN", pattern: shape("\\d{3}[ -]?\\d{3}[ -]?\\d{3}(?:-?[A-Za-z]| [A-HJ-Z])") },
  { type: "NDIS", pattern: shape("43(?: ?\\d){7}") },
  { type: "MEDICARE", pattern: shape("[2-6]\\d{3}[ -]?\\d{5}[ -]?\\d(?:[ /-]?\\d)?"), check: isMedicareNumber },
  { type: "TFN", pattern: shape("\\d{3}[ -]?\\d{3}[ -]?\\d{3}"), check: isTaxFileNumber },
  { type: "ID", pattern: shape("\\d{3}-\\d\\d-\\d{4}") },
  { type: "BANK", pattern: shape("\\d{3}-\\d{3}[ ,/]{1,3}\\d{6,10}") },
  {
    type: "PHONE",
    pattern: phone(
      [
        "(?:(?:00)?1[ .-])?(?:\\(\\d{3}\\) ?|\\d{3}[ .-])\\d{3}[ .-]\\d{4}",
        "1[38]00[ -]?\\d{3}[ -]?\\d{3}",
        "\\(\\d{2,5}\\)(?:[ .-]?\\d){6,9}",
        `(?!${CLOCK} ${CLOCK})0\\d{1,4}(?:[ .-]\\d{2,8}){1,5}(?<=(?:\\d[ .-]?){9})`,
        "0\\d{9,13}",
        "(?<![\\d] )[3-9]\\d{3}[ -]\\d{4}(?![ -]\\d)",
        "4\\d\\d \\d{3} \\d{3}",
      ].join("|"),
    ),
  },
];
