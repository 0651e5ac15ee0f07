import * as trait from "../lexicon/traits.js";
import * as evidence from "./name-evidence.js";
import type { PhraseIndex } from "./phrase-index.js";
import { isCapitalised, type Scan } from "./scan.js";

/** Finds the directory's values, and marks words that are part of its names as evidence for the name detector. */
export function findListed(scan: Scan, directory: PhraseIndex): void {
  directory.search(
    scan,
    (type, first, last) => {
      // Among thousands of people, some are named like a phrase: "may day", "long weekend".
      const words = scan.words.slice(first, last + 1);
      if (
        type === "PERSON" &&
        (scan.word(first).traits & (trait.GIVEN | trait.SELDOM | trait.TERM)) !== trait.GIVEN &&
        words.every((word) => word.shape === "lower" && word.traits & trait.FREQUENT) &&
        !isPersonHere(scan, first, last)
      )
        return;
      report(scan, type, first, last);
    },
    (index) => {
      scan.word(index).traits |= trait.LISTED;
    },
  );
}

/** Finds what the caller named, or the call revealed elsewhere: whole values, and first or last names alone. */
export function findKnown(scan: Scan, known: PhraseIndex): void {
  known.search(
    scan,
    (type, first, last) => {
      if (!isFoundAlready(scan, first, last)) report(scan, type, first, last);
    },
    (index) => {
      if (isNamePartHere(scan, index)) report(scan, "PERSON", index, index);
    },
  );
}

function isFoundAlready(scan: Scan, first: number, last: number): boolean {
  for (let index = first; index <= last; index++) {
    if (!scan.word(index).taken || (index > first && !scan.follows(index))) return false;
  }
  return true;
}

function report(scan: Scan, type: string, first: number, last: number): void {
  scan.findings.push({ type, start: scan.word(first).start, end: scan.word(last).end, owner: undefined });
}

/** A known Will does not turn every "will" into a person. */
function isNamePartHere(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  if (evidence.isMonthInDate(scan, index)) return false;
  // A known Victoria is not Victoria Park.
  if (word.traits & trait.PLACE && scan.has(index + 1, trait.HEAD_NOUN) && scan.follows(index + 1)) return false;
  if (!(word.traits & (trait.EVERYDAY | trait.NEVER | trait.SELDOM | trait.MEASURE))) return true;
  if (word.traits & trait.NEVER) return word.shape === "capitalised" && !evidence.startsSentence(scan, index);
  if (isCapitalised(word)) return !evidence.isGrammar(scan, index);
  if (evidence.followsDeterminer(scan, index)) return false;
  if (word.traits & trait.SELDOM)
    return (
      evidence.actsAsPerson(scan, index) ||
      evidence.followsWithOrBy(scan, index) ||
      (!scan.has(index - 1, trait.ROLE) && evidence.followsPersonCue(scan, index))
    );
  return !(word.traits & trait.FREQUENT) || scan.words.length === 1 || isPersonHere(scan, index, index);
}

function isPersonHere(scan: Scan, first: number, last: number): boolean {
  return (
    evidence.isSubject(scan, last) ||
    evidence.followsPersonCue(scan, first) ||
    evidence.followsWithOrBy(scan, first) ||
    evidence.followsTitle(scan, first)
  );
}
