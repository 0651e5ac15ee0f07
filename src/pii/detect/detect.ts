import { splitWords } from "../lexicon/words.js";
import { KEPT } from "../pii-types.js";
import { findAddresses } from "./addresses.js";
import { findBirthDates } from "./birth-dates.js";
import { type Field, readAddressField, readField } from "./fields.js";
import { findInternetAddresses } from "./internet.js";
import { findListed } from "./known.js";
import { findNames } from "./names.js";
import { findNumbers } from "./numbers.js";
import type { PhraseIndex } from "./phrase-index.js";
import { Scan } from "./scan.js";
import { findSecrets } from "./secrets.js";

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
  for (const { type, regex } of options.patterns) {
    forEachMatch(regex, stretch, from, (start, end) => scan.claim(type, start, end));
  }
  if (options.directory) findListed(scan, options.directory);
  findInternetAddresses(scan);
  for (const field of fields) readField(scan, field);
  findSecrets(scan);
  if (scan.words.some(({ shape }) => shape === "digits" || shape === "code")) {
    findBirthDates(scan);
    findNumbers(scan);
  }
  findAddresses(scan);
  for (const field of fields) readAddressField(scan, field);
  findNames(scan);
  return scan;
}

function forEachMatch(regex: RegExp, text: string, offset: number, use: (start: number, end: number) => void): void {
  regex.lastIndex = 0;
  for (let match = regex.exec(text); match; match = regex.exec(text)) {
    if (match[0] === "") regex.lastIndex++;
    else use(offset + match.index, offset + regex.lastIndex);
  }
}
