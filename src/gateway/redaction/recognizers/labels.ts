import { hashOf } from "../lexicon/characters.js";
import { wordList, wordSet } from "../lexicon/lexicon.js";
import { EVERYDAY, GRAMMAR, MEDICAL, ROLE, TERM } from "../lexicon/traits.js";
import { KEPT } from "../pii-types.js";
import { hasDigits, lengthOf, type Scan } from "../scan.js";

function byWord(labels: Record<string, string>): ReadonlyMap<number, string> {
  return new Map(
    Object.entries(labels).flatMap(([type, words]) => wordList(words).map((word) => [hashOf(word), type])),
  );
}

/** Labels that announce a number by themselves, in prose and as field names. */
export const LABEL_TYPES = byWord({
  PHONE: "phone telephone tel ph mobile mob cell cellphone fax landline desk whatsapp pager telefon telefono handy",
  NDIS: "ndis",
  MEDICARE: "medicare",
  IHI: "ihi",
  TFN: "tfn",
  CRN: "crn centrelink",
  LICENCE: "licence license lic dl",
  PASSPORT: "passport",
  CARD: "cc visa mastercard amex",
  BANK: "bsb iban acct bank routing",
  ID: `mrn urn ur ssn nhs nhi nino nric ird aadhaar cpf dni pesel bsn dva wwcc ahpra immicard rego usi ppsn membership
    medicaid npi dea itin vin imei`,
});

/** Labels that are often about something else, so that they need a longer number. */
const LOOSE_LABELS = byWord({
  PHONE: "call called calling ring rang dial text sms contact reach reached answering messages",
  CARD: "card",
  TFN: "tax",
  BANK: "account acc savings checking",
});
/** "A/c", "M/C". */
const SLASHED_LABELS = byWord({ BANK: "ac", MEDICARE: "mc" });

export const NUMBER_WORDS = wordSet("number no num nr nbr id identifier ref reference");
/** With a word for "number", these make it a person's own. */
export const PERSONAL_RECORDS = wordSet(
  `record records rec medical hospital health healthcare insurance insurer ins insured security national social policy pension
  concession veteran veterans identity identification personal taxpayer payroll user login registration screening fund
  super subscriber beneficiary badge loyalty voter emr ehr hmo certificate serial claim case accession group chart technician`,
);
export const OTHER_RECORDS = wordSet(
  `shift invoice inv order booking ticket job task item incident batch receipt quote trip route roster run request
  transaction model version abn acn sku isbn po postcode zip room site total amount balance budget timestamp`,
);
/** In prose, these too say that a number is a thing's. */
const THINGS = new Set([
  ...OTHER_RECORDS,
  ...wordSet("product lot odometer provider sh inc ord tkt req rma nct error build commit"),
]);
const FILLER = wordSet(
  "is was are s a an the my his her their your our me him them us on at to of as new it file back has under with being in",
);
const REFERENCE = wordSet("ref reference");
/** "The card ending in 4417". */
const TAIL = wordSet("ending ends digits");
const [ID, CODE, SIN, PROVIDER] = ["id", "code", "sin", "provider"].map((word) => hashOf(word));
const LOOK_BACK = 7;

export interface Label {
  /** `KEPT` when the label says that the number is not personal. */
  readonly type: string;
  readonly fewestDigits: number;
  readonly score: number;
}

// A firm label names the type, even when a checksum fails. The others yield to a number's own shape, or to part of it.
const firm = (type: string, fewestDigits: number): Label => ({
  type,
  fewestDigits,
  score: type === "ID" ? 0.91 : 0.93,
});
const likely = (type: string, fewestDigits: number): Label => ({ type, fewestDigits, score: 0.86 });
const loose = (type: string, fewestDigits: number): Label => ({ type, fewestDigits, score: 0.6 });
const THING: Label = { type: KEPT, fewestDigits: 0, score: 0.7 };

/** The "ID" of "ID 4471" is no part of the code, as the "QQ" of "QQ 12 34 56 C" is. */
export function isLabelWord(hash: number): boolean {
  return hash === SIN || [NUMBER_WORDS, PERSONAL_RECORDS, THINGS, LOOSE_LABELS].some((words) => words.has(hash));
}

/** What the words before a number say that it is. */
export function labelBefore(scan: Scan, index: number): Label | undefined {
  const slashed =
    scan.gap(index - 1) === "/" && SLASHED_LABELS.get(hashOf(scan.spelling(index - 2) + scan.spelling(index - 1)));
  if (slashed) return firm(slashed, 6);
  const isCode = scan.word(index).shape !== "digits";
  // "INV-2026-0042", "INV0045512".
  if (isCode && THINGS.has(hashOf(scan.spelling(index).replace(/\d.*/, "")))) return THING;
  const hasHash = scan.gap(index).includes("#");
  let isNumbered = hasHash;
  let isTail = false;
  let best: Label | undefined;
  /** Words in between that are neither labels nor filler. Each makes a label further back count for less. */
  let others = 0;
  for (let at = index - 1; at >= Math.max(0, index - LOOK_BACK) && others < 3; at--) {
    const word = scan.word(at);
    const { hash } = word;
    if (hasDigits(word) || (scan.gap(at + 1).includes(". ") && lengthOf(word) > 4)) break;
    const type = LABEL_TYPES.get(hash);
    const looseType = LOOSE_LABELS.get(hash);
    const isNear = others === 0;
    if (isTail && (type ?? looseType)) return loose(type ?? looseType ?? "", 4);
    if (type) return isNear ? firm(type, type === "PHONE" || type === "CARD" ? 6 : 3) : (best ?? loose(type, 7));
    const isOnlyId = (best?.type ?? "ID") === "ID";
    if (THINGS.has(hash) && !(hash === PROVIDER && isNumbered)) return isNear && isOnlyId ? THING : best;
    if (looseType) {
      const isFirmer = isNear && (looseType === "BANK" || (looseType === "CARD" && isNumbered));
      if (isOnlyId) best = isFirmer ? likely(looseType, 5) : loose(looseType, isNumbered ? 5 : 7);
    } else if (word.traits & ROLE || PERSONAL_RECORDS.has(hash)) {
      // "NDIS participant number".
      if (isNumbered && isNear && isOnlyId)
        return firm((scan.follows(at) && LABEL_TYPES.get(scan.word(at - 1).hash)) || "ID", 4);
      best ??= loose("ID", at === index - 1 || isCode ? 5 : 7);
    } else if (NUMBER_WORDS.has(hash) || (hash === CODE && isCode)) {
      isNumbered = true;
      // A bare reference is more often an order's than a person's.
      if (isCode || !REFERENCE.has(hash)) best ??= hash === ID && isNear ? likely("ID", 5) : loose("ID", 7);
    } else if (TAIL.has(hash)) isTail = true;
    else if (!FILLER.has(hash) && word.shape === "lower") others++;
  }
  if (scan.word(index - 1).hash === SIN) return firm("ID", 9);
  return best ?? (hasHash || isUnknownLabel(scan, index) ? loose("ID", 6) : undefined);
}

/** "CURP: …": every country and insurer has its own. */
function isUnknownLabel(scan: Scan, index: number): boolean {
  const word = scan.word(index - 1);
  const isAcronym = word.shape === "upper" && lengthOf(word) > 2 && lengthOf(word) < 7;
  return isAcronym && !(word.traits & (TERM | MEDICAL | GRAMMAR | EVERYDAY)) && /^ ?:? {0,3}$/.test(scan.gap(index));
}
