import * as trait from "../lexicon/traits.js";
import * as evidence from "./name-evidence.js";
import { lastWordOfName } from "./name-extent.js";
import { lengthOf, type Scan } from "./scan.js";
import { isSlip } from "./spelling.js";

const { ANY_NAME, FIRST_NAME } = evidence;

/** With no capital to go by, a word needs a list of names or its neighbours to speak for it. */
export function isNameInLowerCase(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  if (word.traits & trait.EVERYDAY && !(word.traits & FIRST_NAME)) return false;
  // "Told her tevita was coming" and "said that jayde left" hold no determiner.
  const isOnlyName = word.traits & FIRST_NAME && !(word.traits & trait.WORD);
  if ((!isOnlyName && evidence.followsDeterminer(scan, index)) || scan.gap(index) === "") return false;
  const cued = evidence.followsPersonCue(scan, index);
  const acts = evidence.actsAsPerson(scan, index);
  if (lengthOf(word) < 3) {
    const placed = cued || acts || evidence.followsPreposition(scan, index);
    return placed && scan.has(index, FIRST_NAME) && evidence.looksLikeName(scan, index);
  }
  if (evidence.isBarePossessive(scan, index)) return true;
  if (!evidence.looksLikeName(scan, index)) return isEverydayWordAsName(scan, index, cued, acts);
  if (!cued && !acts) return isNameWithoutCue(scan, index);
  return scan.has(index, ANY_NAME) || (!scan.has(index, trait.SPOKEN) && !isSlip(scan.spelling(index)));
}

function isNameWithoutCue(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  const paired = lastWordOfName(scan, index, false) > index;
  const placed =
    evidence.followsPreposition(scan, index) ||
    evidence.isSubject(scan, index) ||
    (scan.has(index, ANY_NAME) && evidence.followsIntroduction(scan, index));
  if (word.traits & FIRST_NAME) return paired || placed || !(word.traits & trait.WORD);
  if (word.traits & trait.COMMON_SURNAME) return !(word.traits & trait.WORD);
  if (paired && scan.has(index + 1, ANY_NAME)) return true;
  if (word.traits & ANY_NAME) {
    // The short ones that are heard in films are mostly slang.
    const isHeard = scan.has(index, trait.SPOKEN) && lengthOf(word) > 4;
    return isHeard || (placed && lengthOf(word) > 3) || evidence.isStranger(scan, index);
  }
  // A long unknown word in lower case is most often a clinical one.
  const supported = placed || (paired && scan.has(index - 1, trait.WORD));
  return supported && lengthOf(word) < 10 && evidence.isStranger(scan, index);
}

/** "asked bill", "grace refused". */
function isEverydayWordAsName(scan: Scan, index: number, cued: boolean, acts: boolean): boolean {
  const word = scan.word(index);
  if (!(word.traits & trait.GIVEN) || word.traits & (trait.TERM | trait.PLACE | trait.MONTH)) return false;
  if (word.traits & trait.SELDOM) return cued && acts;
  const surnamed =
    scan.follows(index + 1) &&
    scan.has(index + 1, trait.SURNAME) &&
    scan.word(index + 1).shape === "lower" &&
    evidence.looksLikeName(scan, index + 1);
  if (word.traits & trait.FREQUENT)
    return (
      (cued && (acts || !scan.has(index - 1, trait.ROLE))) ||
      (surnamed && !scan.has(index + 1, trait.GIVEN)) ||
      (acts && evidence.startsSentence(scan, index))
    );
  return cued || acts || surnamed;
}
