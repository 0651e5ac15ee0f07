import { hashOf } from "../../redaction/lexicon/characters.js";
import { HashTable } from "../../redaction/lexicon/hash-table.js";
import { wordList } from "../../redaction/lexicon/lexicon.js";
import { WORD_CLASSES, type WordClass } from "./word-classes.js";

export const FORM = { base: 0, plural: 1, gerund: 2, past: 3 } as const;

export interface Entry {
  hash: number;
  /** The hash of the word without its ending. */
  stem: number;
  wordClass: number;
  form: number;
}

const CLASS_NAMES = Object.keys(WORD_CLASSES);
/** Counted from 1, which leaves 0 for a word in no class. */
export const classOf = (name: WordClass): number => CLASS_NAMES.indexOf(name) + 1;

/** Every form of every word of the classes. */
export const LISTED = Object.values(WORD_CLASSES).flatMap((words, index) =>
  wordList(words).flatMap((word) =>
    formsOf(word).map(([text, form]) => ({ text, hash: hashOf(text), stem: hashOf(word), wordClass: index + 1, form })),
  ),
);

const POSITIONS = new HashTable(13);
for (const [index, { hash }] of LISTED.entries()) if (!POSITIONS.get(hash)) POSITIONS.add(hash, index + 1);

export function entryOf(hash: number): Entry | undefined {
  const position = POSITIONS.get(hash);
  return position === 0 ? undefined : LISTED[position - 1];
}

/** Some of these are not words, which does no harm, since no text holds them. */
function formsOf(listed: string): [text: string, form: number][] {
  if (!listed.endsWith("+")) return [[listed, FORM.base]];
  const word = listed.slice(0, -1);
  const withI = word.replace(/(?<=[^aeiou])y$/, "i");
  const roots = [word.replace(/e$/, ""), word + word.slice(-1)];
  return [
    [word, FORM.base],
    [/(?:[sxi]|[cs]h)$/.test(withI) ? `${withI}es` : `${word}s`, FORM.plural],
    ...roots.map((root): [string, number] => [`${root}ing`, FORM.gerund]),
    ...[...roots, withI].map((root): [string, number] => [`${root}ed`, FORM.past]),
  ];
}
