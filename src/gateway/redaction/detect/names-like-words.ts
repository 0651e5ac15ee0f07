import * as trait from "../lexicon/traits.js";
import * as evidence from "./name-evidence.js";
import { givenNamesAfterComma, lastWordOfName } from "./name-extent.js";
import { lengthOf, type Scan } from "./scan.js";

const { ANY_NAME, BESIDE_NAMES, FIRST_NAME } = evidence;

/** Grace, Mark, Brown, Victoria: a capitalised word that has another meaning too. */
export function isWordUsedAsName(scan: Scan, index: number): boolean {
  const { traits } = scan.word(index);
  const opening = evidence.startsSentence(scan, index);
  // People are named like suburbs: "Camden refused lunch".
  if (
    traits & trait.PLACE &&
    !(traits & trait.COUNTRY) &&
    scan.has(index + 1, trait.PERSON_DOES) &&
    scan.follows(index + 1) &&
    opening
  )
    return true;
  if (!(traits & ANY_NAME)) {
    const isRare = !(traits & (trait.EVERYDAY | trait.TERM | trait.PLACE | trait.MONTH | trait.MEASURE | trait.STREET));
    const cued = evidence.followsPersonCue(scan, index);
    return isRare
      ? cued || evidence.actsAsPerson(scan, index)
      : cued && !opening && !(traits & ~(trait.WORD | trait.EVERYDAY | trait.SPOKEN));
  }
  if (evidence.isMonthInDate(scan, index)) return false;
  if (
    beginsFullName(scan, index) ||
    (evidence.isInitial(scan, index - 1) && scan.gap(index) === ". " && traits & trait.COMMON_SURNAME)
  )
    return true;
  if (evidence.isGrammar(scan, index) || evidence.followsDeterminer(scan, index)) return false;
  if (isSurnameFirst(scan, index)) return true;

  const isTerm = traits & (trait.TERM | trait.PLACE | trait.MONTH);
  const likely = traits & (FIRST_NAME | trait.COMMON_SURNAME);
  const cued = evidence.followsPersonCue(scan, index);
  // "Foley rang" and "spoke with Parkinson" are people, for all the catheter and the disease.
  if (traits & trait.TERM && traits & trait.COMMON_SURNAME && !(traits & trait.POSSESSIVE))
    return cued || evidence.actsAsPerson(scan, index);
  if (isTerm)
    return (
      (traits & FIRST_NAME) !== 0 &&
      (cued || evidence.actsAsPerson(scan, index) || evidence.followsWithOrBy(scan, index))
    );
  if (isInHeading(scan, index)) return false;
  if (traits & FIRST_NAME)
    return (
      !opening ||
      cued ||
      evidence.isSubject(scan, index) ||
      !(traits & (trait.FREQUENT | trait.SELDOM)) ||
      standsAlone(scan, index) ||
      opensShorthand(scan, index)
    );
  if (!(traits & trait.EVERYDAY)) return !opening || cued || evidence.isSubject(scan, index);
  if (
    traits & trait.HEAD_NOUN ||
    (lengthOf(scan.word(index)) > 5 && scan.spelling(index).endsWith("ing") && !evidence.actsAsPerson(scan, index))
  )
    return false;
  if (opening) {
    if (likely === 0 || traits & (trait.SELDOM | trait.MEASURE)) return false;
    return traits & trait.FREQUENT ? evidence.actsAsPerson(scan, index) : cued || evidence.isSubject(scan, index);
  }
  return (
    cued ||
    evidence.actsAsPerson(scan, index) ||
    (traits & trait.FREQUENT
      ? likely !== 0 && evidence.followsWithOrBy(scan, index)
      : likely !== 0 || evidence.isSubject(scan, index) || evidence.followsWithOrBy(scan, index))
  );
}

/** "Will Smith", "Hope Ndlovu", "Mark T. Brown". */
export function beginsFullName(scan: Scan, index: number): boolean {
  if (!scan.has(index, FIRST_NAME)) return false;
  const last = lastWordOfName(scan, index, false);
  if (last === index || scan.word(last).shape === "lower") return false;
  if (scan.has(index, trait.SELDOM) && scan.has(last, trait.GIVEN) && !scan.has(last, trait.COMMON_SURNAME))
    return false;
  if (scan.has(index, trait.PLACE | trait.TERM) && scan.has(last, trait.HEAD_NOUN)) return false;
  return (
    evidence.looksLikeName(scan, last) ||
    scan.has(last, trait.COMMON_SURNAME | trait.LISTED) ||
    evidence.isInitial(scan, last) ||
    (scan.has(last, trait.SURNAME) && !scan.has(last, trait.FREQUENT))
  );
}

/** "Brown, John" and "SMITH J", but not "Ward B". */
export function isSurnameFirst(scan: Scan, index: number): boolean {
  if (!scan.has(index, trait.COMMON_SURNAME) || scan.has(index, trait.TERM | trait.PLACE | trait.HEAD_NOUN))
    return false;
  const initialled =
    evidence.isInitial(scan, index + 1) && scan.follows(index + 1) && !scan.has(index + 1, trait.NEVER);
  return (
    (initialled && (!scan.has(index, trait.FREQUENT) || scan.has(index, trait.LISTED))) ||
    givenNamesAfterComma(scan, index) !== undefined
  );
}

/** "Bob to cover", "Mark helped", as against "Mark the chart" and "Hope to finish". */
function opensShorthand(scan: Scan, index: number): boolean {
  const next = scan.follows(index + 1) ? scan.spelling(index + 1) : "";
  return next === "to" ? scan.spelling(index) !== "Hope" : /^(?:[a-z]+[^e]ed|on|off|not|also|then)$/.test(next);
}

/** Next to another capitalised everyday word, as in "Art Therapy" or "Blue Room". */
export function isInHeading(scan: Scan, index: number): boolean {
  const isHeadingWord = (other: number) =>
    scan.word(other).shape === "capitalised" &&
    scan.has(other, trait.EVERYDAY) &&
    !scan.has(other, BESIDE_NAMES | trait.DONE_TO_PERSON);
  return (
    ((scan.follows(index + 1) || scan.gap(index + 1) === "-") && isHeadingWord(index + 1)) ||
    (scan.follows(index) && isHeadingWord(index - 1) && !evidence.startsSentence(scan, index - 1))
  );
}

/** A whole value or list item, as in a roster. */
function standsAlone(scan: Scan, index: number): boolean {
  return (
    !scan.follows(index + 1) &&
    !/^[:-]/.test(scan.gap(index + 1)) &&
    !scan.has(index, trait.SELDOM) &&
    scan.gap(index + 1) !== ". "
  );
}
