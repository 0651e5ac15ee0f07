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

/** The type of a finding that must stay as it is, and that shields whatever lies within it. */
export const KEPT = "";

export type Action = "tokenize" | "mask" | "block" | "allow";

export interface Span {
  type: string;
  start: number;
  end: number;
}

export interface Finding extends Span {
  /** For part of a name, the whole name that its record gives. */
  owner?: string | undefined;
}
