import * as trait from "../lexicon/traits.js";
import type { Word } from "../lexicon/words.js";
import { type Finding, finding, KEPT } from "../pii-types.js";
import { digitsOf, hasDigits, isCapitalised, lengthOf, type Scan } from "../scan.js";
import type { Field, Meaning } from "../structure/field-names.js";

const { ANY_NAME, BESIDE_NAMES } = trait;
const LONGEST_NAME = 7;
const LONGEST_LIST = 200;

/** The values that their field's name, or their variable's declared type, gives away. */
export function findInFields(scan: Scan): Finding[] {
  const found: Finding[] = [];
  for (const field of scan.fields) found.push(...readField(scan, field));
  return found;
}

function readField(scan: Scan, field: Field): Finding[] {
  const { meaning, owner } = field;
  const first = scan.indexAt(field.start);
  let last = scan.indexAt(field.end);
  if (last === scan.words.length || scan.word(last).start >= field.end) last--;
  const value = scan.text.slice(field.start, field.end).trim();
  if (value === "") return [];
  const start = scan.text.indexOf(value.charAt(0), field.start);
  const whole = (type: string, score: number, reason: string, length = value.length) => [
    finding(type, start, start + length, score, reason, owner),
  ];
  const person = ([from, to]: [number, number], reason: string, fullName?: string) =>
    finding("PERSON", scan.word(from).start, scan.word(to).end, 0.98, reason, fullName);

  if (meaning.kind === "declared") {
    const reason = "its variable declares this type";
    const isList = meaning.type === "PERSON" && /[;&]| and |\w \w+, \w+ \w/.test(value.slice(0, 500));
    if (!isList || last - first >= LONGEST_LIST) return whole(meaning.type, 0.99, reason);
    return namesIn(scan, first, last).map((run) => person(run, reason));
  }
  if (meaning.kind === "typed") {
    if (meaning.type === "ADDRESS")
      return whole("ADDRESS", 0.86, "in a field of this type", streetLineOf(scan, start, value).length);
    return hasFormOf(meaning.type, value) ? whole(meaning.type, 0.97, "in a field of this type") : [];
  }
  if (meaning.kind === "figure")
    return last - first < 4 && !/[A-Za-z]{2} /.test(value) && /\d/.test(value) ? whole(KEPT, 0.7, "a figure") : [];
  if (meaning.kind === "term") {
    const mayHoldName =
      value.includes("'s ") || (last > first && scan.has(first, trait.GIVEN) && !scan.has(first, trait.EVERYDAY));
    return last - first < 4 && !mayHoldName && !/\d/.test(value)
      ? whole(KEPT, 0.95, "in a field of places or things")
      : [];
  }
  return (last - first < LONGEST_LIST ? namesIn(scan, first, last) : [])
    .filter(([from, to]) => {
      // What is in brackets after a name is more often a remark.
      const isAside = from > first && scan.gap(from).includes("(");
      return isName(scan, from, to, isAside ? "any-name" : meaning.kind);
    })
    .map((run) => person(run, "in a field of names", owner));
}

/** An address field's first line, unless that is only a suburb. If it runs on to a postcode, its form must tell. */
function streetLineOf(scan: Scan, start: number, value: string): string {
  const line = /^[^,\n]{1,80}(?=[,\n]|$)/.exec(value)?.[0].trimEnd() ?? "";
  const hasType = scan
    .between(start, start + line.length)
    .some((word) => word.traits & (trait.STREET | trait.STREET_OR_WORD));
  const isStreet = hasType || /\d.*\p{L}|\p{L} \d{1,3}$/u.test(line);
  return isStreet && !(hasType && / \d{4}$/.test(line)) && !line.includes("@") ? line : "";
}

function hasFormOf(type: string, value: string): boolean {
  if (type === "SECRET") return !/^(?:true|false|null|none|n\/a)$/i.test(value);
  if (type === "EMAIL") return value.length < 255 && /^[^\s@,;]+@[^\s@,;]+$/.test(value);
  if (value.length > 40) return false;
  const digits = digitsOf(value).length;
  if (type === "DOB") return digits >= 3;
  if (type === "PHONE") return digits >= 6 && digits <= 15 && !/[A-Za-z]{2}/.test(value);
  // A short row number such as "staff_id: 17" tells nobody anything, and the task needs it.
  return digits >= (type === "ID" ? 4 : 3) && !/[a-z]{3} | [a-z]{3}|^\d{4}-\d\d-\d\d$|^\$/.test(value);
}

/** Splits "Mr Tom Lee (son) and Ngata, Aroha" into runs of words that may each be one name. */
function namesIn(scan: Scan, first: number, last: number): [first: number, last: number][] {
  const runs: [number, number][] = [];
  let run: [number, number] | undefined;
  for (let index = first; index <= last; index++) {
    const isAnd = scan.has(index, trait.GRAMMAR) && scan.spelling(index) === "and";
    if (isAnd || (index < last && scan.has(index, trait.TITLE) && !scan.has(index, trait.SURNAME))) run = undefined;
    else if (run && staysInName(scan, run[0], index, last)) run[1] = index;
    else {
      run = [index, index];
      runs.push(run);
    }
  }
  return runs;
}

function staysInName(scan: Scan, first: number, index: number, last: number): boolean {
  const gap = scan.gap(index);
  if (!gap.includes(",")) return /^(?:[ ._-]?| {2}|\. | ["']|["'] )$/.test(gap);
  const twoGivenNames =
    scan.has(first, trait.GIVEN) && !scan.has(first, trait.COMMON_SURNAME) && scan.has(index, trait.GIVEN);
  const rest = scan.text.slice(scan.word(index).start, scan.word(last).end);
  return (
    (index === first + 1 || index === last) &&
    !twoGivenNames &&
    !/,| and /.test(rest) &&
    !scan.gap(first).includes(", ") &&
    !scan.has(index, trait.ROLE)
  );
}

function isName(scan: Scan, first: number, last: number, kind: Meaning["kind"]): boolean {
  const words = scan.words.slice(first, last + 1);
  if (words.length > LONGEST_NAME || words.some(hasDigits)) return false;
  if (/[@/]|^-?$/.test(scan.gap(last + 1)) && hasDigits(scan.word(last + 1))) return false;
  const telling = words.filter(
    (word, offset) =>
      lengthOf(word) > 1 ||
      word.shape === "caseless" ||
      (word.shape === "lower" && offset > 0 && offset < words.length - 1),
  );
  if (kind === "given" || kind === "family")
    return telling.some(({ traits }) => !(traits & trait.GRAMMAR) || traits & ANY_NAME);

  const plain = telling.filter(({ traits }) => !(traits & BESIDE_NAMES));
  const isShortName =
    words.length <= 3 && plain.length > 0 && (plain.length === telling.length || telling.every(isCapitalised));
  if (kind === "name" && isShortName) return true;
  if (telling.length === 0 || telling.some(isOrdinary)) return false;
  if (kind === "name") return true;
  if (scan.has(last, trait.HEAD_NOUN) && !(scan.has(first, trait.GIVEN) && scan.has(last, trait.COMMON_SURNAME)))
    return false;
  return words.some((word, offset) => {
    const { traits, shape } = word;
    if (shape === "caseless" || (traits & trait.GIVEN && (offset === 0 || isCapitalised(word)))) return true;
    if (!(traits & (trait.WORD | trait.MEDICAL | trait.TERM | trait.PLACE)))
      return lengthOf(word) > (shape === "upper" ? 3 : 2) || (traits & ANY_NAME) !== 0;
    const lists = trait.COMMON_SURNAME | (traits & trait.FREQUENT ? 0 : trait.SURNAME);
    return (kind === "role" ? isCapitalised(word) : !(traits & trait.EVERYDAY)) && (traits & lists) !== 0;
  });
}

function isOrdinary({ traits }: Word): boolean {
  if (traits & BESIDE_NAMES) return !(traits & trait.COMMON_SURNAME);
  return (traits & trait.FREQUENT) !== 0 && !(traits & (ANY_NAME | trait.PARTICLE));
}
