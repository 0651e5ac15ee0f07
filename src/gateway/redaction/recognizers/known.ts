import * as trait from "../lexicon/traits.js";
import type { Word } from "../lexicon/words.js";
import type { PhraseIndex } from "../phrase-index.js";
import { type Finding, finding } from "../pii-types.js";
import type { Scan } from "../scan.js";
import { tag } from "../tagger/crf.js";
import { MODEL } from "../tagger/model.js";
import type { Context } from "./configured.js";
import { namesOf } from "./names.js";

/** Above a date, so that a birth date spreads. Below a dose, so that a door code of 1500 leaves "1500 mL" alone. */
const VALUE_SCORE = 0.88;
const NAME_SCORE = 0.97;
const SYMBOLS = /[!@#$%^&*+=~]{1,8}(?![\w!@#$%^&*+=~])/y;

export function findInDirectory(scan: Scan, { directory }: Context): Finding[] {
  return directory ? findListed(scan, directory, trait.ORDINARY, "in the people directory") : [];
}

/** What the caller named, and what was surely found elsewhere in the call. Dr Parkinson does not hide "Parkinson's". */
export function findKnown(scan: Scan, known: PhraseIndex): Finding[] {
  return findListed(scan, known, trait.ORDINARY | trait.MEDICAL, "known in this call");
}

/** Whole values, and first or last names alone. The tagger judges a name that is also an `ordinary` word. */
function findListed(scan: Scan, listed: PhraseIndex, ordinary: number, reason: string): Finding[] {
  const found: Finding[] = [];
  const doubtful = new Set<number>();
  const report = (type: string, first: number, last: number) => {
    const score = type === "PERSON" ? NAME_SCORE : VALUE_SCORE;
    const { end } = scan.word(last);
    // Only letters and digits are matched, but a password's last symbols are part of it.
    const symbolsEnd = type === "SECRET" ? scan.match(SYMBOLS, end) : 0;
    found.push(finding(type, scan.word(first).start, symbolsEnd || end, score, reason));
  };
  listed.search(
    scan,
    (type, first, last) => {
      if (type !== "PERSON" || !isPlainPhrase(scan.words.slice(first, last + 1))) report(type, first, last);
    },
    (index) => {
      const namesThing = scan.has(index, trait.MEDICAL | trait.PLACE) && scan.has(index + 1, trait.HEAD_NOUN);
      if ((scan.has(index, ordinary) && scan.words.length > 1) || namesThing) doubtful.add(index);
      else report("PERSON", index, index);
    },
  );
  for (const index of doubtful) {
    const tags = tag(scan, MODEL, doubtful, Math.max(0, index - 1), Math.min(scan.words.length - 1, index + 1));
    const own = tags.filter((candidate) => candidate.index === index);
    found.push(...namesOf(scan, own, `${reason}, and reads as a name here`));
  }
  return found;
}

/** Among thousands of people, some are named like a phrase: "long weekend". */
function isPlainPhrase(words: readonly Word[]): boolean {
  return words.every(
    ({ shape, traits }, index) =>
      shape === "lower" && traits & trait.FREQUENT && (index > 0 || !(traits & trait.GIVEN)),
  );
}
