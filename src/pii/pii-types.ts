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

export type Action = "tokenize" | "mask" | "block" | "allow";

export interface Span {
  type: string;
  start: number;
  end: number;
}
