import { fold } from "./fold.js";
import type { Mention } from "./passage.js";

export interface Name {
  readonly words: readonly string[];
  readonly initials: readonly string[];
  readonly title: Mention["title"];
}

export interface Person {
  name: Name;
}

/** With more namesakes than this, a partial name is ambiguous without looking. */
const MOST_CANDIDATES = 32;
const TITLES = /^(?:mr|mrs|ms|miss|mx|dr|prof)$/;

export function parseName(text: string, title: Mention["title"] = ""): Name {
  const plain = /^[ -~]*$/.test(text) ? text : fold(text).normalize("NFD").replace(/\p{M}/gu, "");
  const parts = plain.toLowerCase().match(/[\p{L}\d']+/gu) ?? [plain];
  const isInitial = (part: string) => part.length === 1 && part < "\u2000";
  const words = parts.filter((part) => !isInitial(part) && !TITLES.test(part)).slice(0, 8);
  return words.length === 0
    ? { words: [parts.join("")], initials: [], title }
    : { words, initials: parts.filter(isInitial).slice(0, 8), title };
}

/** Higher for a name that tells more. The fullest names are identified first, so that partial ones can join them. */
export function fullness({ words, initials, title }: Name): number {
  return words.length * 4 + Math.min(initials.length, 1) * 2 + (title ? 1 : 0);
}

/** Works out which names in a call are the same person. A name that fits two people is given to neither. */
export class People {
  private readonly bySpelling = new Map<string, Person>();
  private readonly byWord = new Map<string, Person[]>();

  identify(name: Name): Person {
    const spelling = `${name.title}|${name.words.toSorted().join(" ")}|${name.initials.join("")}`;
    let person = this.bySpelling.get(spelling);
    if (person) return person;
    person = this.onlyMatch(name);
    if (!person) {
      person = { name };
      this.index(person, name.words);
    } else if (name.words.length > person.name.words.length) {
      const known = person.name;
      this.index(
        person,
        name.words.filter((word) => !known.words.includes(word)),
      );
      person.name = { ...name, title: name.title || known.title };
    } else if (name.title) person.name = { ...person.name, title: name.title };
    this.bySpelling.set(spelling, person);
    return person;
  }

  private onlyMatch(name: Name): Person | undefined {
    const matches = new Set<Person>();
    for (const word of name.words) {
      const namesakes = this.byWord.get(word) ?? [];
      if (namesakes.length > MOST_CANDIDATES) continue;
      // The fuller name comes second when an earlier text of the call held only part of it.
      for (const person of namesakes) if (fits(name, person.name) || fits(person.name, name)) matches.add(person);
    }
    const [match] = matches;
    return matches.size === 1 ? match : undefined;
  }

  private index(person: Person, words: readonly string[]): void {
    for (const word of words) {
      const namesakes = this.byWord.get(word);
      if (namesakes) namesakes.push(person);
      else this.byWord.set(word, [person]);
    }
  }
}

function fits(part: Name, whole: Name): boolean {
  if (part.title && whole.title && part.title !== whole.title) return false;
  if (!part.words.every((word) => whole.words.includes(word))) return false;
  const spare = [...whole.initials, ...whole.words.filter((word) => !part.words.includes(word))];
  return part.initials.every((initial) => spare.some((word) => word.startsWith(initial)));
}
