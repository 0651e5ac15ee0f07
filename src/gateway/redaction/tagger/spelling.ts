import { hashOf } from "../lexicon/characters.js";
import { LEXICON } from "../lexicon/lexicon.js";
import { EVERYDAY, FREQUENT, MEDICAL } from "../lexicon/traits.js";

const AFFIXED =
  /^(?:re|un|de|pre|non|mis|over|under|auto|sub|co|multi)(.{5,})$|^(.{5,}?)(?:ing|ed|er|ers|ly|able|wise)$/i;

/** Whether a word that no list holds is built from an everyday one: "Rebalance", "Optimiser". */
export function isDerived(word: string): boolean {
  const [, afterPrefix, beforeSuffix = ""] = AFFIXED.exec(word) ?? [];
  const stems = afterPrefix ? [afterPrefix] : [beforeSuffix, `${beforeSuffix}e`];
  return stems.some((stem) => stem.length > 4 && LEXICON.get(hashOf(stem)) & EVERYDAY);
}

/** Whether a word is a listed one with a letter swapped, added or not doubled, or two frequent ones run together. */
export function isMisspelt(word: string): boolean {
  const isListed = (hash: number) => (LEXICON.get(hash) & (EVERYDAY | MEDICAL)) !== 0;
  const { length } = word;
  for (let at = 1, head = hashOf(word, 0, 1); at < length; head = hashOf(word, at, ++at, head)) {
    const swapped = hashOf(word, at, at + 1, hashOf(word, at + 1, Math.min(length, at + 2), head));
    if (isListed(hashOf(word, at + 2, length, swapped))) return true;
    if (isListed(hashOf(word, at + 1, length, head)) || isListed(hashOf(word, at - 1, length, head))) return true;
    if (at > 2 && length - at > 2 && LEXICON.get(head) & LEXICON.get(hashOf(word, at)) & FREQUENT) return true;
  }
  return false;
}
