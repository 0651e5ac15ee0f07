import { decodeText } from "./decode.js";
import { hashOf } from "./lexicon/characters.js";
import { LEXICON, wordSet } from "./lexicon/lexicon.js";
import { GIVEN, PARTICLE } from "./lexicon/traits.js";
import type { Mention } from "./passage.js";

/** Words and initials are hashes, so letter case, accents and apostrophes make no difference. */
export interface Name {
  readonly words: readonly number[];
  /** The first letter of each word. */
  readonly letters: readonly number[];
  readonly initials: readonly number[];
  readonly title: Mention["title"];
  /** It has no space, as "Aroha" or "Smith-Jones". */
  readonly isSingle: boolean;
  /** It has a comma, as "Thomas, James". */
  readonly isListed: boolean;
}

export interface Person {
  name: Name;
}

/** With more namesakes than this, a word says nothing about who is meant. */
const MOST_NAMESAKES = 32;
const MOST_WORDS = 8;
const TITLES = wordSet("mr mrs ms miss mx dr prof");

export function parseName(written: string, title: Mention["title"]): Name {
  const text = decodeText(written);
  const words: number[] = [];
  const letters: number[] = [];
  const initials: number[] = [];
  for (let start = 0, end = 0; end <= text.length && words.length + initials.length < MOST_WORDS; end++) {
    if (end < text.length && isWithinWord(text.charCodeAt(end))) continue;
    const hash = hashOf(text, start, end);
    if (end - start === 1) initials.push(hash);
    else if (end > start && !(start === 0 && TITLES.has(hash))) {
      words.push(hash);
      letters.push(hashOf(text, start, start + 1));
    }
    start = end + 1;
  }
  const isSingle = !text.includes(" ");
  const isListed = text.includes(",");
  return words.length > 0
    ? { words, letters, initials, title, isSingle, isListed }
    : { words: [hashOf(text)], letters, initials: [], title, isSingle, isListed };
}

/** Anything but ASCII spaces and punctuation, the apostrophe aside. */
function isWithinWord(code: number): boolean {
  return code >= 48 || code === 39;
}

/** Higher for a name that tells more. The fullest names are identified first, so that partial ones can join them. */
export function fullness({ words, initials, title }: Name): number {
  return words.length * 4 + Math.min(initials.length, 1) * 2 + (title ? 1 : 0);
}

/** Works out which names in a call are the same person. A name that fits two people is given to neither. */
export class People {
  private readonly byWord = new Map<number, Person[]>();
  /** Each person under only one word of the name, the rarest when it was first seen. */
  private readonly byRarestWord = new Map<number, Person[]>();

  identify(name: Name): Person {
    const rarest = name.words.reduce((best, word) => (this.countOf(word) < this.countOf(best) ? word : best));
    const match = this.onlyMatch(name, rarest);
    const person = match ?? { name };
    for (const word of name.words) if (!match?.name.words.includes(word)) file(this.byWord, word, person);
    if (match) {
      const fuller = name.words.length > match.name.words.length ? name : match.name;
      match.name = { ...fuller, title: name.title || match.name.title };
    } else file(this.byRarestWord, rarest, person);
    return person;
  }

  private countOf(word: number): number {
    return this.byWord.get(word)?.length ?? 0;
  }

  /** Two names fit only if one has every word of the other, so the rarest words lead to all who could. */
  private onlyMatch(name: Name, rarest: number): Person | undefined {
    let match: Person | undefined;
    let ambiguous = false;
    for (const namesakes of [this.byWord.get(rarest), ...name.words.map((word) => this.byRarestWord.get(word))]) {
      if (!namesakes || namesakes.length > MOST_NAMESAKES) continue;
      for (const person of namesakes) {
        const isPart = fits(name, person.name);
        // The fuller name comes second when an earlier text of the call held only part of it.
        const isFuller = fits(person.name, name);
        if (isPart && isFuller && name.title === person.name.title) return person;
        if (!isPart && !isFuller) continue;
        ambiguous ||= match !== undefined && match !== person;
        match = person;
      }
    }
    return ambiguous || this.countOf(rarest) > MOST_NAMESAKES ? undefined : match;
  }
}

function file(index: Map<number, Person[]>, word: number, person: Person): void {
  const namesakes = index.get(word);
  if (!namesakes) index.set(word, [person]);
  else if (namesakes.length <= MOST_NAMESAKES) namesakes.push(person);
}

function fits(part: Name, whole: Name): boolean {
  if (part.title && whole.title && part.title !== whole.title) return false;
  for (const word of part.words) if (!whole.words.includes(word)) return false;
  if (!isInPlace(part, whole)) return false;
  return part.initials.every(
    (initial) =>
      whole.initials.includes(initial) ||
      whole.words.some((word, index) => whole.letters[index] === initial && !part.words.includes(word)),
  );
}

/** Shared words are not enough: Anne Jones is not Mary Anne Jones, and James Thomas is not Thomas James. */
function isInPlace({ words, isSingle, isListed }: Name, whole: Name): boolean {
  if (words.length === 1 || isSingle) return true;
  const isGiven = (word = 0) => (LEXICON.get(word) & (GIVEN | PARTICLE)) === GIVEN;
  const [sameFirst, sameLast] = [words[0] === whole.words[0], words.at(-1) === whole.words.at(-1)];
  if (sameFirst && sameLast) return true;
  if (words.length === whole.words.length) return isListed || whole.isListed || !words.every(isGiven);
  // A surname of several words, or a listed name whose middle name is left out.
  return (sameLast && !isGiven(words[0])) || (whole.isListed && (sameFirst || words[0] === whole.words[1]));
}
