import { hashOf } from "../lexicon/characters.js";
import { wordList, wordSet } from "../lexicon/lexicon.js";
import { EVERYDAY, NEVER, ROLE, TERM } from "../lexicon/traits.js";
import { lengthOf, type Scan } from "./scan.js";

/** Labels that announce a number by themselves, in prose and as field names. */
const LABELS = {
  PHONE: "phone telephone tel ph mobile mob cell cellphone fax landline desk whatsapp",
  NDIS: "ndis",
  MEDICARE: "medicare",
  IHI: "ihi",
  TFN: "tfn",
  CRN: "crn centrelink",
  LICENCE: "licence license lic dl",
  PASSPORT: "passport",
  CARD: "cc visa mastercard amex",
  BANK: "bsb iban acct bank",
  ID: "mrn urn ur ssn nhs nhi nino nric ird aadhaar cpf dni pesel bsn dva wwcc ahpra immicard rego usi ppsn membership",
};

export const LABEL_TYPES: ReadonlyMap<number, string> = new Map(
  Object.entries(LABELS).flatMap(([type, words]) => wordList(words).map((word) => [hashOf(word), type] as const)),
);

/** Labels that are often about something else, so that they need a longer number. */
const LOOSE_LABELS: ReadonlyMap<number, string> = new Map([
  ...[...wordSet("call called calling ring rang dial text sms contact reach reached answering messages")].map(
    (hash) => [hash, "PHONE"] as const,
  ),
  [hashOf("card"), "CARD"],
  [hashOf("tax"), "TFN"],
  [hashOf("account"), "BANK"],
  [hashOf("acc"), "BANK"],
]);

/** "A/c", "M/C". */
const SLASHED_LABELS: ReadonlyMap<number, string> = new Map([
  [hashOf("ac"), "BANK"],
  [hashOf("mc"), "MEDICARE"],
]);

export const NUMBER_WORDS = wordSet("number no num nr nbr id identifier ref reference");
/** With a word for "number", these make it a person's own. */
export const PERSONAL_RECORDS = wordSet(
  `record medical hospital health healthcare insurance security national social policy pension concession
  veteran veterans identity identification personal taxpayer payroll user login registration screening fund super`,
);
export const OTHER_RECORDS = wordSet(
  `shift invoice inv order booking ticket job task item incident batch receipt quote trip route roster run request
  transaction serial model version abn acn sku isbn po postcode zip room site total amount balance budget timestamp`,
);
const FILLER = wordSet(
  "is was are s a the my his her their your our me him them us on at to of as new it file back has",
);
const SIN = hashOf("sin");
const LOOK_BACK = 7;

export interface Label {
  /** Absent when the label says that the number is not personal. */
  type: string | undefined;
  fewestDigits: number;
}

/** What the words before a number say that it is. */
export function labelBefore(scan: Scan, index: number): Label | undefined {
  let numbered = scan.gap(index).includes("#");
  const slashed =
    scan.gap(index - 1) === "/" && SLASHED_LABELS.get(hashOf(scan.spelling(index - 2) + scan.spelling(index - 1)));
  if (slashed) return { type: slashed, fewestDigits: 6 };
  let loose: Label | undefined;
  for (let at = index - 1; at >= Math.max(0, index - LOOK_BACK); at--) {
    const { hash, traits, shape } = scan.word(at);
    if (shape === "digits" || (scan.gap(at + 1).includes(". ") && scan.spelling(at).length > 4)) break;
    const type = LABEL_TYPES.get(hash);
    if (type) return { type, fewestDigits: type === "PHONE" || type === "CARD" ? 6 : 3 };
    if (OTHER_RECORDS.has(hash)) return loose ?? { type: undefined, fewestDigits: 0 };
    if (!loose && numbered && (traits & ROLE || PERSONAL_RECORDS.has(hash)) && !LOOSE_LABELS.has(hash)) {
      // "NDIS participant number".
      return { type: (scan.follows(at) && LABEL_TYPES.get(scan.word(at - 1).hash)) || "ID", fewestDigits: 4 };
    }
    const looseType = LOOSE_LABELS.get(hash);
    const isFirmer = looseType === "BANK" || (looseType === "CARD" && numbered);
    if (looseType) loose ??= { type: looseType, fewestDigits: isFirmer ? 5 : 7 };
    else if (NUMBER_WORDS.has(hash)) numbered = true;
    else if (!FILLER.has(hash) && (loose || shape === "lower") && !(traits & ROLE)) break;
  }
  if (!loose && isUnknownLabel(scan, index)) return { type: "ID", fewestDigits: 6 };
  // A bare reference is more often an order's than a person's.
  return loose ?? (numbered && !/^ref/i.test(scan.spelling(index - 1)) ? { type: "ID", fewestDigits: 7 } : undefined);
}

/** "CURP: …", "SIN …", "Policy: …": every country and insurer has its own. */
function isUnknownLabel(scan: Scan, index: number): boolean {
  const word = scan.word(index - 1);
  const hasColon = /^ ?: {0,3}$/.test(scan.gap(index));
  if (word.traits & ROLE || PERSONAL_RECORDS.has(word.hash)) return hasColon && scan.word(index).shape === "code";
  const isAcronym =
    word.shape === "upper" && lengthOf(word) > 2 && lengthOf(word) < 7 && !(word.traits & (TERM | NEVER));
  return isAcronym && (word.traits & EVERYDAY ? word.hash === SIN : hasColon || scan.follows(index));
}
