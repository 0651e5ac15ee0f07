import * as trait from "../lexicon/traits.js";
import { findBirthDateAfterName } from "./birth-dates.js";
import { isNameInLowerCase } from "./lower-case-names.js";
import * as evidence from "./name-evidence.js";
import { firstWordOfName, givenNamesAfterComma, lastWordOfName } from "./name-extent.js";
import { beginsFullName, isInHeading, isSurnameFirst, isWordUsedAsName } from "./names-like-words.js";
import { isCapitalised, lengthOf, type Scan } from "./scan.js";
import { isThingInContext } from "./things.js";

const { ANY_NAME, BESIDE_NAMES, FIRST_NAME } = evidence;
const NOT_INITIALS = trait.TERM | trait.PLACE | trait.MEASURE | trait.FREQUENT;
const DOTTED_INITIALS = /(?<![.\w])(?!G\.P|O\.T|R\.N|[AP]\.M|U\.[SK])[A-Z]\.[A-Z](?!\.?\w)/y;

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
    if (!announced && isThingInContext(scan, first, last)) continue;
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
  const surnamed =
    scan.follows(index + 1) && scan.has(index + 1, trait.COMMON_SURNAME) && isCapitalised(scan.word(index + 1));
  return isCapitalised(word) && (titled || surnamed || !(word.traits & trait.FREQUENT) || scan.follows(index));
}

/** "Aroha and Brown", "tom, kiri": the next item of a list of people, written like the last. */
function continuesList(scan: Scan, index: number, afterName: number): boolean {
  if (index > afterName + 1) return false;
  const linked =
    index === afterName
      ? /^(?:, | ?[&/] ?)$/.test(scan.gap(index))
      : /^(?:and|or|n)$/.test(scan.spelling(afterName)) && scan.follows(index);
  const word = scan.word(index);
  if (!linked || word.shape !== scan.word(afterName - 1).shape || word.traits & (trait.TERM | trait.PLACE))
    return false;
  if (word.shape !== "capitalised" && word.traits & trait.GIVEN && word.traits & trait.EVERYDAY)
    return !(word.traits & trait.SELDOM) && !scan.follows(index + 1);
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
      return isNameInCapitals(scan, index) || isInitials(scan, index);
    case "lower":
      return isNameInLowerCase(scan, index);
    default:
      return isNameInOtherScript(scan, index);
  }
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

/** "Signed by JB", "M.K. refused". */
function isInitials(scan: Scan, index: number): boolean {
  const word = scan.word(index);
  const dotted = scan.match(DOTTED_INITIALS, word.start) > 0;
  if (!dotted && (lengthOf(word) !== 2 || word.traits & NOT_INITIALS)) return false;
  const last = dotted ? index + 1 : index;
  const acts = scan.has(last + 1, trait.PERSON_DOES) && /^\.? $/.test(scan.gap(last + 1));
  const addressed = !scan.has(index - 1, trait.ROLE) || scan.follows(index);
  const cued = (addressed && evidence.followsPersonCue(scan, index)) || evidence.followsWithOrBy(scan, index);
  // Amid capitals, two letters are as likely a word.
  return (acts || cued) && scan.word(acts ? last + 1 : index - 1).shape !== "upper";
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
