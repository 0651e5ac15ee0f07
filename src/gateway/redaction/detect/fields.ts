import * as trait from "../lexicon/traits.js";
import type { Meaning } from "../structure/field-names.js";
import { ANY_NAME, BESIDE_NAMES, looksLikeName } from "./name-evidence.js";
import { digitsOf, hasDigits, isCapitalised, lengthOf, type Scan } from "./scan.js";

/** A stretch of a passage that is the value of a named field. */
export interface Field {
  readonly start: number;
  readonly end: number;
  readonly meaning: Meaning;
  /** For a given or family name, the whole name in its record. */
  owner?: string | undefined;
}

const LONGEST_NAME = 7;
const LONGEST_LIST = 200;

/** Claims the values that their field's name gives away, before any detector reads them as prose. */
export function readField(scan: Scan, field: Field): void {
  const { meaning } = field;
  const first = scan.indexAt(field.start);
  let last = scan.indexAt(field.end);
  if (last === scan.words.length || scan.word(last).start >= field.end) last--;
  const value = scan.text.slice(field.start, field.end);
  const start = field.end - value.trimStart().length;
  const end = field.start + value.trimEnd().length;
  if (start >= end || (last >= first && scan.word(first).taken && scan.word(last).taken)) return;

  if (meaning.kind === "declared") {
    const isList = meaning.type === "PERSON" && /[;&]| and |\w \w+, \w+ \w/.test(value.slice(0, 500));
    scan.keep(start, end);
    if (isList && last - first < LONGEST_LIST)
      for (const [from, to] of namesIn(scan, first, last)) claimWords(scan, from, to);
    else scan.claim(meaning.type, start, end, field.owner);
  } else if (meaning.kind === "typed") {
    if (meaning.type !== "ADDRESS" && hasFormOf(meaning.type, value.trim())) scan.claim(meaning.type, start, end);
  } else if (meaning.kind === "term" || meaning.kind === "figure") {
    if (last - first < 4) markAsThings(scan, first, last, meaning.kind);
  } else if (last - first < LONGEST_LIST) {
    for (const [from, to] of namesIn(scan, first, last)) {
      // What is in brackets after a name is more often a remark.
      const isAside = from > first && scan.gap(from).includes("(");
      if (isName(scan, from, to, isAside ? "any-name" : meaning.kind)) claimWords(scan, from, to, field.owner);
    }
  }
}

/** An address field in which no street was recognised gives up its first line, unless that is only a suburb. */
export function readAddressField(scan: Scan, { start, end, meaning }: Field): void {
  if (meaning.kind !== "typed" || meaning.type !== "ADDRESS") return;
  const line = /^[^,\n]{1,80}(?=[,\n]|$)/.exec(scan.text.slice(start, end))?.[0].trimEnd() ?? "";
  const words = scan.words.slice(scan.indexAt(start), scan.indexAt(start + line.length));
  const isStreet =
    words.some((word) => word.traits & (trait.STREET | trait.STREET_OR_WORD)) || /\d.*\p{L}|\p{L} \d{1,3}$/u.test(line);
  if (isStreet && !words.some(({ taken }) => taken))
    scan.claim("ADDRESS", start + line.length - line.trimStart().length, start + line.length);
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

function markAsThings(scan: Scan, first: number, last: number, kind: "term" | "figure"): void {
  for (let index = first; index <= last; index++) {
    const word = scan.word(index);
    if (kind === "figure") word.traits |= trait.FIGURE;
    else if (
      word.traits & trait.POSSESSIVE ||
      (word.traits & trait.GIVEN && last > first && !(word.traits & trait.EVERYDAY))
    )
      return;
    else word.traits |= trait.TERM;
  }
}

function claimWords(scan: Scan, first: number, last: number, owner?: string): void {
  scan.claim("PERSON", scan.word(first).start, scan.word(last).end, owner);
}

/** Splits "Mr Tom Lee (son) and Ngata, Aroha" into runs of words that may each be one name. */
function namesIn(scan: Scan, first: number, last: number): [first: number, last: number][] {
  const runs: [number, number][] = [];
  let run: [number, number] | undefined;
  for (let index = first; index <= last; index++) {
    const isAnd = scan.has(index, trait.NEVER) && scan.spelling(index) === "and";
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
  if (words.length > LONGEST_NAME || words.some((word) => word.taken || hasDigits(word))) return false;
  if (/[@/]|^-?$/.test(scan.gap(last + 1)) && hasDigits(scan.word(last + 1))) return false;
  const telling = words.filter((word) => lengthOf(word) > 1 || word.shape === "caseless");
  const isOrdinary = ({ traits }: { traits: number }) =>
    (traits & BESIDE_NAMES && !(traits & trait.COMMON_SURNAME)) ||
    (traits & trait.FREQUENT && !(traits & (ANY_NAME | trait.PARTICLE)));

  if (kind === "given" || kind === "family")
    return telling.some(({ traits }) => !(traits & trait.NEVER) || traits & ANY_NAME);
  const plain = telling.filter(({ traits }) => !(traits & BESIDE_NAMES));
  if (
    kind === "name" &&
    words.length <= 3 &&
    plain.length > 0 &&
    (plain.length === telling.length || telling.every(isCapitalised))
  )
    return true;
  if (telling.length === 0 || telling.some(isOrdinary)) return false;
  if (kind === "name") return true;
  if (scan.has(last, trait.HEAD_NOUN) && !(scan.has(first, trait.GIVEN) && scan.has(last, trait.COMMON_SURNAME)))
    return false;
  return words.some((word, offset) => {
    if (word.shape === "caseless" || (word.traits & trait.GIVEN && (offset === 0 || isCapitalised(word)))) return true;
    if (looksLikeName(scan, first + offset))
      return word.shape !== "upper" || lengthOf(word) > 3 || (word.traits & ANY_NAME) !== 0;
    const lists = trait.COMMON_SURNAME | trait.LISTED | (word.traits & trait.FREQUENT ? 0 : trait.SURNAME);
    return kind === "role" && isCapitalised(word) && (word.traits & lists) !== 0;
  });
}
