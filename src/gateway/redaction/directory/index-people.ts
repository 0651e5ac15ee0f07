import { revive } from "../../../platform/threads/copies.js";
import { HashTable } from "../lexicon/hash-table.js";
import * as trait from "../lexicon/traits.js";
import { splitWords, type Word } from "../lexicon/words.js";
import { PhraseIndex } from "../phrase-index.js";
import { Scan } from "../scan.js";
import { tag } from "../tagger/crf.js";
import { MODEL } from "../tagger/model.js";

export type PeopleIndex = PhraseIndex;

/** `size` is roughly how many names and values will be added. Names come with the given name first. */
export function createIndex(size: number): { index: PeopleIndex; add(type: string, value: string): void } {
  const index = new PhraseIndex(new HashTable(Math.ceil(Math.log2(16 + 3 * size))));
  return {
    index,
    add(type, value) {
      if (type === "PERSON") addName(index, value);
      // Among thousands of people, a short number would match too much else.
      else if (/\d/.test(value) && value.length >= (/[A-Za-z]/.test(value) ? 5 : 7)) index.add(type, value);
    },
  };
}

/** Makes an index of its copy from another thread. */
export function reviveIndex(copy: PeopleIndex): PeopleIndex {
  return revive(new PhraseIndex(new HashTable(1)), copy);
}

function addName(index: PhraseIndex, name: string): void {
  const words = splitWords(name);
  const [first, last] = [words[0], words.at(-1)];
  if (!first || !last || (first === last && first.traits & trait.ROLE)) return;
  index.addWords("PERSON", name, words);
  if (words.length > 1) index.addWords("PERSON", name, [last, ...words.slice(0, -1)]);
  if (words.length > 2) index.addWords("PERSON", name, [first, last]);
}

/** Whether a cell that no heading explains is probably a person's name, of at least `fewestWords`. */
export function looksLikeName(text: string, fewestWords = 1): boolean {
  if (text.length > 60 || !/^\p{Lu}[\p{L}\p{M} ,.'’-]+$/u.test(text)) return false;
  const words = splitWords(text).filter(({ traits }) => !(traits & (trait.TITLE | trait.PARTICLE)));
  const [first, last] = [words[0], words.at(-1)];
  if (!first || !last || words.length < fewestWords || words.length > 4) return false;
  if (words.some(({ traits, shape }) => shape === "lower" || traits & (trait.GRAMMAR | trait.ROLE))) return false;
  if (first === last)
    return (
      isGiven(first) &&
      !(first.traits & (trait.WORD | trait.PLACE | trait.TERM | trait.MEDICINE | trait.CLINICAL | trait.MONTH))
    );
  if (last.traits & (trait.HEAD_NOUN | trait.TERM | trait.MEDICINE | trait.CLINICAL) && !(last.traits & trait.GIVEN))
    return false;
  const isSurname = ({ traits }: Word) => traits & trait.SURNAME || !(traits & trait.WORD);
  if (text.includes(",")) return isGiven(last);
  return isGiven(first)
    ? Boolean(isSurname(last))
    : !(first.traits & (trait.WORD | trait.PLACE | trait.TERM | trait.MEDICINE | trait.CLINICAL)) &&
        (last.traits & trait.SURNAME) !== 0;
}

/** The same for a cell of data. There a name that no list holds counts too, since it most needs the directory. */
export function readsAsName(text: string, fewestWords = 1): boolean {
  if (looksLikeName(text, fewestWords)) return true;
  if (!/^\p{Lu}\p{Ll}[\p{L}'-]{1,30}(?: \p{Lu}\p{Ll}[\p{L}'-]{1,30}){0,2}$/u.test(text)) return false;
  const scan = new Scan(text);
  const isUnlisted = scan.words.every(({ traits }) => !(traits & ~(trait.ANY_NAME | trait.FOREIGN_LETTER)));
  return (
    isUnlisted && (scan.words.length > 1 || (fewestWords === 1 && tag(scan, MODEL).some(({ name }) => name > 0.5)))
  );
}

/** Whether any word could be part of a name. With `strict`, an English word counts only if it is a given name. */
export function couldBeName(text: string, strict = false): boolean {
  const names = strict ? trait.GIVEN : trait.GIVEN | trait.SURNAME;
  return splitWords(text).some(
    ({ traits, shape }) =>
      shape !== "digits" &&
      shape !== "code" &&
      !(traits & (trait.GRAMMAR | trait.ROLE)) &&
      (traits & names || !(traits & trait.WORD)),
  );
}

function isGiven({ traits }: Word): boolean {
  return (traits & trait.GIVEN) !== 0;
}
