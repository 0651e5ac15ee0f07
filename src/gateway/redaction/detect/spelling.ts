import { hashOf } from "../lexicon/characters.js";
import { LEXICON } from "../lexicon/lexicon.js";
import { CLINICAL_ENDING } from "../lexicon/terms.js";
import { EVERYDAY, FREQUENT, GIVEN, SURNAME, WORD } from "../lexicon/traits.js";

const INFLECTION = /(?:ing|ed|s|ly|ness|ment|able|ful|less|wise)$/i;
/** "Rebalance", "Followup". */
const AFFIXED = /^(?:re|un|de|pre|non|mis|over|under)(.{5,})$|^(.{4,})(?:up|out|off|over|down)$/i;
const ABSTRACT_ENDING = /(?:[at]tion|sion|ism|ity|i[sz](?:ed|ing)|ical|ious)s?$/i;
const CLINICAL_OPENING = /^(?:dys|hypo|hyper|normo|tachy|neuro|psycho|intra|gastro).{5}/i;
const PAST_TENSE = /.{4}(?:[^e]ed|[tskp]d)$/;
const UNPRONOUNCEABLE = /^[b-df-hj-np-tv-xz]+$|(.)\1\1/i;

/** For a word that no list holds: whether it is anything but a medicine, a coinage from a known word, or noise. */
export function couldBeName(word: string): boolean {
  if (word.length < 3 || word.length > 30 || UNPRONOUNCEABLE.test(word)) return false;
  if (word.length < 6) return true;
  if (CLINICAL_ENDING.test(word) || CLINICAL_OPENING.test(word) || ABSTRACT_ENDING.test(word)) return false;
  const built = AFFIXED.exec(word);
  if (built && LEXICON.get(hashOf(built[1] ?? built[2] ?? "")) & EVERYDAY) return false;
  const stem = word.search(INFLECTION);
  return stem < 5 || (LEXICON.get(hashOf(word, 0, stem)) & (WORD | GIVEN | SURNAME)) !== WORD;
}

/** Whether a word is an everyday one with a letter swapped, added or not doubled, or two frequent ones run together. */
export function isSlip(word: string): boolean {
  const isEveryday = (hash: number) => (LEXICON.get(hash) & EVERYDAY) !== 0;
  const { length } = word;
  for (let at = 1; at < length; at++) {
    const head = hashOf(word, 0, at);
    const swapped = hashOf(word, at, at + 1, hashOf(word, at + 1, Math.min(length, at + 2), head));
    if (isEveryday(hashOf(word, at + 2, length, swapped))) return true;
    if (isEveryday(hashOf(word, at + 1, length, head)) || isEveryday(hashOf(word, at - 1, length, head))) return true;
    if (at > 2 && length - at > 2 && LEXICON.get(head) & LEXICON.get(hashOf(word, at)) & FREQUENT) return true;
  }
  return false;
}

/** "Recieved", "Adminstered". A short word is too easily one letter away from another by chance. */
export function isMistypedLongWord(word: string): boolean {
  return word.length > 6 && (PAST_TENSE.test(word) || isSlip(word));
}
