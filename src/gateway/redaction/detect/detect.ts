import {
  ADDRESS_CUE,
  BIRTH_CUE,
  EVERYDAY,
  GIVEN,
  LISTED,
  NAMING,
  NEVER,
  SECRET_CUE,
  TITLE,
} from "../lexicon/traits.js";
import { splitWords } from "../lexicon/words.js";
import { KEPT } from "../pii-types.js";
import { findAddresses } from "./addresses.js";
import { findBirthDates } from "./birth-dates.js";
import { type Field, readAddressField, readField } from "./fields.js";
import { findInternetAddresses, INTERNET_SIGN } from "./internet.js";
import { findListed } from "./known.js";
import { BESIDE_NAMES } from "./name-evidence.js";
import { findNames } from "./names.js";
import { findNumbers } from "./numbers.js";
import type { PhraseIndex } from "./phrase-index.js";
import { Scan } from "./scan.js";
import { findSecrets, GOOGLE_KEY, SHORTEST_KEY } from "./secrets.js";

const CUE = ADDRESS_CUE | BIRTH_CUE | SECRET_CUE;
const ANNOUNCING = TITLE | NAMING;
const FIRST_OR_EVERYDAY = GIVEN | LISTED | EVERYDAY;

export interface DetectorOptions {
  readonly patterns: readonly { readonly type: string; readonly regex: RegExp }[];
  readonly allowed: PhraseIndex | undefined;
  readonly directory: PhraseIndex | undefined;
  /** Matches the gateway's own tokens, which are never personal data. Global. */
  readonly tokenPattern: RegExp;
}

/** Runs every detector over a stretch of text. The surest go first, and the rest pass over what those have taken. */
export function detect(
  text: string,
  from: number,
  to: number,
  fields: readonly Field[],
  options: DetectorOptions,
): Scan {
  const scan = new Scan(text, splitWords(text, from, to));
  const stretch = text.slice(from, to);
  if (stretch.includes("_"))
    forEachMatch(options.tokenPattern, stretch, from, (start, end) => scan.claim(KEPT, start, end));
  options.allowed?.search(scan, (_, first, last) => {
    scan.findings.push({ type: KEPT, start: scan.word(first).start, end: scan.word(last).end, owner: undefined });
  });
  if (stretch.includes("AIza"))
    forEachMatch(GOOGLE_KEY, stretch, from, (start, end) => scan.claim("SECRET", start, end));
  for (const { type, regex } of options.patterns) {
    forEachMatch(regex, stretch, from, (start, end) => scan.claim(type, start, end));
  }
  if (options.directory) findListed(scan, options.directory);

  const { numbers, cues, names } = shortlist(scan);
  if (INTERNET_SIGN.test(stretch)) findInternetAddresses(scan);
  for (const field of fields) readField(scan, field);
  findSecrets(scan, cues);
  if (numbers.length > 0) {
    findBirthDates(scan, cues);
    findNumbers(scan, numbers);
  }
  findAddresses(scan, numbers, cues);
  for (const field of fields) readAddressField(scan, field);
  findNames(scan, names);
  return scan;
}

/** The indexes of the words that each detector needs to look at. Most words are on no list. */
function shortlist({ words }: Scan): { numbers: number[]; cues: number[]; names: number[] } {
  const numbers: number[] = [];
  const cues: number[] = [];
  const names: number[] = [];
  let index = 0;
  let announced = false;
  for (const { shape, traits, start, end } of words) {
    if (traits & CUE || end - start >= SHORTEST_KEY) cues.push(index);
    if (shape === "digits" || shape === "code") numbers.push(index);
    else if (!(traits & BESIDE_NAMES) && (shape !== "lower" || announced || (traits & FIRST_OR_EVERYDAY) !== EVERYDAY))
      names.push(index);
    announced = (traits & ANNOUNCING) !== 0 || (announced && (traits & NEVER) !== 0);
    index++;
  }
  return { numbers, cues, names };
}

function forEachMatch(regex: RegExp, text: string, offset: number, use: (start: number, end: number) => void): void {
  regex.lastIndex = 0;
  for (let match = regex.exec(text); match; match = regex.exec(text)) {
    if (match[0] === "") regex.lastIndex++;
    else use(offset + match.index, offset + regex.lastIndex);
  }
}
