import * as trait from "../lexicon/traits.js";
import { findBirthDateAfterName } from "./birth-dates.js";
import * as evidence from "./name-evidence.js";
import { firstWordOfName, givenNamesAfterComma, lastWordOfName } from "./name-extent.js";
import { isCapitalised, lengthOf, type Scan } from "./scan.js";
import { isSlip } from "./spelling.js";

const { ANY_NAME, BESIDE_NAMES } = evidence;
const FIRST_NAME = trait.GIVEN | trait.LISTED;

/** People's names in prose. Each word is weighed by its spelling, its capitals and its neighbours. */
export function findNames(scan: Scan, candidates: readonly number[]): void {
  let earliest = 0;
  for (const index of candidates) {
    const word = scan.word(index);
    if (word.taken || word.traits & BESIDE_NAMES) continue;
    if (word.shape === "lower" && word.traits & trait.WORD && !(word.traits & ANY_NAME)) continue;
    const announced = isAnnounced(scan, index);
    if (!announced && !suggestsName(scan, index) && !(earliest > 0 && continuesList(scan, index, earliest))) continue;

    const first = announced ? index : firstWordOfName(scan, index, earliest);
    let last = lastWordOfName(scan, index, announced);
    if (!announced && evidence.isThingInContext(scan, first, last)) continue;
    if (last === index && !evidence.followsTitle(scan, first)) last = givenNamesAfterComma(scan, last) ?? last;

    const { end } = scan.word(last);
    scan.claim("PERSON", scan.word(first).start, end);
    findBirthDateAfterName(scan, end);
    earliest = last + 1;
  }
}

/** After a title or "name is", nearly any word is a name. */
function isAnnounced(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  const titled = evidence.followsTitle(scan, index);
  if (!titled && !evidence.followsNaming(scan, index)) return false;
  if (word.traits & (trait.GIVEN | trait.COMMON_SURNAME | trait.LISTED)) {
    return isCapitalised(word) || !(word.traits & (trait.SELDOM | trait.PERSON_DOES)) || !scan.follows(index + 1);
  }
  if (!(word.traits & trait.EVERYDAY)) return titled || !(word.traits & trait.TERM);
  return isCapitalised(word) && (titled || !(word.traits & trait.FREQUENT) || scan.follows(index));
}

/** "Aroha and Brown", "tom, kiri": the next item of a list of people, written like the last. */
function continuesList(scan: Scan, index: number, afterName: number): boolean {
  if (index > afterName + 1) return false;
  const linked =
    index === afterName
      ? /^(?:, | ?[&/] ?)$/.test(scan.gap(index))
      : scan.spelling(afterName) === "and" && scan.follows(index);
  const word = scan.word(index);
  if (!linked || word.shape !== scan.word(afterName - 1).shape || word.traits & (trait.TERM | trait.PLACE))
    return false;
  if (word.shape !== "capitalised")
    return evidence.looksLikeName(scan, index) && (scan.has(index, ANY_NAME) || evidence.isStranger(scan, index));
  return (
    scan.has(index, FIRST_NAME | trait.COMMON_SURNAME) &&
    !isInHeading(scan, index) &&
    (index > afterName || !scan.has(index, trait.FREQUENT))
  );
}

function suggestsName(scan: Scan, index: number): boolean {
  switch (scan.word(index).shape) {
    case "capitalised":
      return evidence.looksLikeName(scan, index) || isWordUsedAsName(scan, index);
    case "upper":
      return isNameInCapitals(scan, index);
    case "lower":
      return isNameInLowerCase(scan, index);
    default:
      return isNameInOtherScript(scan, index);
  }
}

/** Grace, Mark, Brown, Victoria: a capitalised word that has another meaning too. */
function isWordUsedAsName(scan: Scan, index: number): boolean {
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
function beginsFullName(scan: Scan, index: number): boolean {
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
function isSurnameFirst(scan: Scan, index: number): boolean {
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
function isInHeading(scan: Scan, index: number): boolean {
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

/** Capitals are mostly abbreviations, so a short or unlisted word needs support. */
function isNameInCapitals(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  if (lengthOf(word) < 2 || scan.text[word.end] === "_" || /^-\d/.test(scan.text.slice(word.end, word.end + 2)))
    return false;
  const cued = evidence.followsPersonCue(scan, index) || evidence.actsAsPerson(scan, index);
  if (!evidence.looksLikeName(scan, index)) {
    if (isSurnameFirst(scan, index)) return true;
    if (!(word.traits & FIRST_NAME) || word.traits & (trait.TERM | trait.PLACE) || evidence.isMonthInDate(scan, index))
      return false;
    return beginsFullName(scan, index) || (cued && !evidence.isGrammar(scan, index));
  }
  if (word.traits & (FIRST_NAME | trait.COMMON_SURNAME)) return lengthOf(word) > 2;
  const paired = lastWordOfName(scan, index, false) > index || givenNamesAfterComma(scan, index) !== undefined;
  return lengthOf(word) > (paired || cued ? 3 : 5);
}

function isNameInLowerCase(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  if (word.traits & trait.EVERYDAY && !(word.traits & FIRST_NAME)) return false;
  if (evidence.followsDeterminer(scan, index) || scan.gap(index) === "") return false;
  const cued = evidence.followsPersonCue(scan, index);
  const acts = evidence.actsAsPerson(scan, index);
  if (lengthOf(word) < 3) return scan.has(index, FIRST_NAME) && evidence.looksLikeName(scan, index) && (cued || acts);
  if (evidence.looksLikeName(scan, index)) {
    if (cued || acts)
      return scan.has(index, ANY_NAME) || (!scan.has(index, trait.SPOKEN) && !isSlip(scan.spelling(index)));
    const paired = lastWordOfName(scan, index, false) > index;
    if (word.traits & FIRST_NAME)
      return (
        paired ||
        !(word.traits & trait.WORD) ||
        evidence.followsWithOrBy(scan, index) ||
        evidence.isSubject(scan, index)
      );
    if (word.traits & trait.COMMON_SURNAME) return !(word.traits & trait.WORD);
    if (paired && scan.has(index + 1, ANY_NAME)) return true;
    const placed =
      evidence.followsPreposition(scan, index) ||
      evidence.isSubject(scan, index) ||
      (paired && scan.has(index - 1, trait.WORD));
    // A long unknown word in lower case is most often a clinical one.
    return (scan.has(index, trait.SURNAME) || (placed && lengthOf(word) < 10)) && evidence.isStranger(scan, index);
  }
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

/** A few words of Chinese, Arabic or the like amid English are most often a name. A whole passage is not. */
function isNameInOtherScript(scan: Scan, index: number): boolean {
  if (scan.word(index - 1).shape === "caseless") return false;
  const last = lastWordOfName(scan, index, false);
  const amidEnglish = scan.has(index - 1, trait.WORD) || scan.has(last + 1, trait.WORD);
  return (
    amidEnglish &&
    last - index < 5 &&
    scan.word(last).end - scan.word(index).start > 1 &&
    scan.word(last + 1).shape !== "caseless"
  );
}
