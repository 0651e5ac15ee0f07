import { hashOf } from "../lexicon/characters.js";
import { LEXICON, wordList } from "../lexicon/lexicon.js";
import { ROLE } from "../lexicon/traits.js";
import { LABEL_TYPES, NUMBER_WORDS, OTHER_RECORDS, PERSONAL_RECORDS } from "../recognizers/labels.js";

/**
 * What a field's name says of its value.
 * - `given`, `family`, `name`: a person's name. `role` ("worker") and `any-name` ("name") hold one if it looks so.
 * - `typed`: a value of `type`, if it has that form. `declared`: a value of `type`, whatever its form.
 * - `term`: a place, medicine or the like. `figure`: an amount, or the id of a thing.
 */
export type Meaning =
  | { readonly kind: "given" | "family" | "name" | "role" | "any-name" | "term" | "figure" }
  | { readonly kind: "typed" | "declared"; readonly type: string };

/** A stretch of a passage that is the value of a named field. */
export interface Field {
  readonly start: number;
  readonly end: number;
  readonly meaning: Meaning;
  /** For a given or family name, the whole name in its record. */
  owner?: string | undefined;
}

const typed = (type: string): Meaning => ({ kind: "typed", type });

/** By the last word of a field's name, or the last two run together. */
const ENDINGS = new Map<string, Meaning>(
  (
    [
      [{ kind: "given" }, "firstname givenname givennames forename fname christianname namegiven namefirst"],
      [{ kind: "family" }, "lastname familyname surname lname namefamily namelast"],
      [{ kind: "name" }, "fullname middlename preferredname maidenname legalname nickname knownas nametext"],
      [{ kind: "role" }, "by assignedto who people children signature"],
      [typed("EMAIL"), "email emails emailaddress"],
      [typed("PHONE"), "phones contactnumber contactno telecom telecomvalue"],
      [typed("DOB"), "dob ofbirth birthdate birthday born"],
      [typed("ADDRESS"), "address addresses addr street addressline streetname pobox"],
      [typed("IP"), "ip ipaddress"],
      [typed("TFN"), "taxfile"],
      [typed("CARD"), "cardnumber cardno creditcard"],
      [typed("BANK"), "accountnumber accountno bankaccount"],
      [
        typed("SECRET"),
        "password passwd passcode passphrase pin secret apikey accesstoken authtoken privatekey keysafe cvv",
      ],
      [typed("ID"), "username login identifiervalue"],
      [
        { kind: "term" },
        `suburb city town locality state region country site venue location destination origin medication medicine drug
        med brand diagnosis diagnoses condition allergy allergies language organisation organization company vehicle`,
      ],
      [
        { kind: "figure" },
        "id ids uuid code cost price rate count cents ms time at date lat lng lon latitude longitude",
      ],
    ] as const
  ).flatMap(([meaning, words]) => wordList(words).map((word) => [word, meaning] as const)),
);

const PARTS: Record<string, RegExp> = {
  DOB: /^(?:day|month|year|d|m|y|dd|mm|yyyy|date|value)$/,
  ADDRESS: /^(?:(?:street|house|unit|flat|lot)?(?:number|no)|unit|flat|street(?:name|type)?|line\d?)$/,
  PHONE: /^(?:number|value)$/,
};

const SIMPLE = /^(?:[a-z]+(?:_[a-z]+)*|[A-Z]+(?:_[A-Z]+)*)$/;
const NAME_PARTS = ["first", "last", "given", "family"];
const THINGS = /^(?:task|activit(?:y|ie)|program(?:me)?|house|service|product|goal|tool|function|file|plan|event)s?$/;

/** `parent` is the name of the field that holds this one, which says whose "name" or "id" it is. */
export function meaningOf(field: string, parent?: string): Meaning | undefined {
  const words = wordsOf(field);
  const last = words.at(-1);
  if (last === undefined) return undefined;
  const owner = words.at(-2) ?? (parent === undefined ? undefined : wordsOf(parent).at(-1));
  const paired = owner === undefined ? undefined : ENDINGS.get(owner + last);
  if (paired) return paired;
  if (last === "name" || last === "names") return nameOf(owner, words.length > 1);
  if (NUMBER_WORDS.has(hashOf(last)) || last === "card") return numberOf(words, owner);
  if (NAME_PARTS.includes(last) && (words.length === 1 || isRole(owner))) return { kind: "role" };
  return meaningOfWord(last);
}

/** For a field such as "day" in "dob", which is personal only as a piece of the value that holds it. */
export function typeOfPart(whole: Meaning | undefined, field: string): string | undefined {
  return whole?.kind === "typed" && PARTS[whole.type]?.test(wordsOf(field).join("")) ? whole.type : undefined;
}

/** Splits snake_case, camelCase and headings alike. */
function wordsOf(field: string): string[] {
  if (field.length > 64) return [];
  const lower = field.toLowerCase();
  if (SIMPLE.test(field)) return lower.includes("_") ? lower.split("_") : [lower];
  const plain = field.replace(/\(.*\)|'s\b|\b([A-Za-z])\.(?=[A-Za-z]\b)/g, "$1").replace("#", " no");
  return (plain.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).map((word) => word.toLowerCase());
}

function meaningOfWord(word: string): Meaning | undefined {
  const hash = hashOf(word);
  const type = LABEL_TYPES.get(hash);
  if (type) return typed(type);
  if (isRole(word)) return { kind: "role" };
  return ENDINGS.get(word) ?? ENDINGS.get(singular(word)) ?? (OTHER_RECORDS.has(hash) ? { kind: "figure" } : undefined);
}

function singular(word: string): string {
  return word.endsWith("s") ? word.slice(0, word.endsWith("sses") ? -2 : -1) : word;
}

function isRole(word = ""): boolean {
  return ((LEXICON.get(hashOf(word)) | LEXICON.get(hashOf(singular(word)))) & ROLE) !== 0;
}

/** `qualified` is for "task_name", as against a plain "name" inside "tasks". */
function nameOf(owner: string | undefined, qualified: boolean): Meaning | undefined {
  if (isRole(owner)) return { kind: "name" };
  if (owner === undefined || /^(?:display|user|account|short|other)$/.test(owner)) return { kind: "any-name" };
  if (meaningOfWord(owner)?.kind === "term") return { kind: "term" };
  return qualified || THINGS.test(owner) ? undefined : { kind: "any-name" };
}

function numberOf(words: readonly string[], owner = ""): Meaning | undefined {
  const labelled = [...words, owner].map((word) => LABEL_TYPES.get(hashOf(word))).find(Boolean);
  if (labelled && !OTHER_RECORDS.has(hashOf(owner))) return typed(labelled);
  if (words.includes("tax")) return typed("TFN");
  if (words.at(-1) === "card") return typed("CARD");
  return isRole(owner) || PERSONAL_RECORDS.has(hashOf(owner)) ? typed("ID") : { kind: "figure" };
}

export function holdsName(meaning: Meaning | undefined): boolean {
  return meaning !== undefined && !("type" in meaning) && meaning.kind !== "term" && meaning.kind !== "figure";
}
