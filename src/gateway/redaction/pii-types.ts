export const BUILT_IN_TYPES = [
  "PERSON",
  "EMAIL",
  "PHONE",
  "ADDRESS",
  "DOB",
  "CARD",
  "BANK",
  "IP",
  "SECRET",
  "NDIS",
  "MEDICARE",
  "IHI",
  "TFN",
  "CRN",
  "LICENCE",
  "PASSPORT",
  "ID",
] as const;

/** The type of a finding that must stay as it is, such as a dose. It cancels any less sure finding within it. */
export const KEPT = "";

export type Action = "tokenize" | "mask" | "block" | "allow";

export interface Span {
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

export interface Finding extends Span {
  /** How sure its recognizer is, from 0 to 1. */
  readonly score: number;
  /** Why, in words that never quote the text. */
  readonly reason: string;
  /** For part of a name, the whole name that its record gives. */
  readonly owner: string | undefined;
}

/** All findings are made here, so that the engine sees objects of one shape. */
export function finding(
  type: string,
  start: number,
  end: number,
  score: number,
  reason: string,
  owner?: string,
): Finding {
  return { type, start, end, score, reason, owner };
}
