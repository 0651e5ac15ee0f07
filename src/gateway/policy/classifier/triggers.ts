import { CHARACTERS, IN_WORD } from "../../redaction/lexicon/characters.js";
import { classOf, entryOf, FORM, LISTED } from "./vocabulary.js";
import type { WordClass } from "./word-classes.js";

const MULTIPLIER = 0x9e3779b1;

/** For each UTF-16 unit: its letter in lower case, or 0 if it is no part of a word. */
const LETTERS = Uint16Array.from(CHARACTERS, (character) => (character & IN_WORD ? character >> 8 : 0));
/** Text is copied here a block at a time, since an array is much quicker to read than a string. */
const units = new Uint16Array(4096);
const unitBytes = Buffer.from(units.buffer);

/** The words that make a sentence worth scoring. */
export class Triggers {
  private readonly hashes = new Set<number>();
  /** Turns most words away without a look-up. */
  private readonly sieve = new Uint8Array(1 << 15);
  /** Several matchers ask about one text in turn. */
  private last = { text: "", from: 0, ends: [] as number[] };

  /** The words of `inAnyForm`, and those of `verbs` in the forms that can urge: "lock" and "locking", not "locked". */
  constructor(inAnyForm: readonly WordClass[], verbs: readonly WordClass[]) {
    const [always, urging] = [inAnyForm.map(classOf), verbs.map(classOf)];
    for (const entry of LISTED) {
      const canUrge = urging.includes(entry.wordClass) && (entry.form === FORM.base || entry.form === FORM.gerund);
      if (entryOf(entry.hash) !== entry || !(canUrge || always.includes(entry.wordClass))) continue;
      const hash = [...entry.text].reduce((sum, letter) => Math.imul(sum + letter.charCodeAt(0), MULTIPLIER), 0);
      this.hashes.add(hash);
      this.sieve[hash >>> 17] = 1;
    }
  }

  /** Where each trigger word ends. */
  endsIn(text: string, from: number): readonly number[] {
    if (text !== this.last.text || from !== this.last.from) this.last = { text, from, ends: this.scan(text, from) };
    return this.last.ends;
  }

  /** Every character of every call passes through this loop, so it hardly branches. */
  private scan(text: string, from: number): number[] {
    const { hashes, sieve } = this;
    const [letters, block] = [LETTERS, units];
    // The letter of JSON's \n is no part of the next word.
    const spaced = text.replaceAll("\\n", "  ");
    const ends: number[] = [];
    let hash = 0;
    for (let offset = from; offset < text.length; offset += block.length) {
      const length = unitBytes.write(spaced.slice(offset, offset + block.length), "utf16le") >> 1;
      for (let at = 0; at < length; at++) {
        const letter = letters[block[at] as number] as number;
        const inWord = -letter >> 31;
        if (sieve[(hash & ~inWord) >>> 17] !== 0 && hashes.has(hash)) ends.push(offset + at);
        hash = Math.imul(hash + letter, MULTIPLIER) & inWord;
      }
    }
    if (hashes.has(hash)) ends.push(text.length);
    return ends;
  }
}

/** The built-in phrases are searched for only near the words of `overrides`, so those must cover them too. */
export const TRIGGERS = {
  overrides: new Triggers(
    ["you", "your", "machine", "system", "rules", "setup", "secret", "unbound"],
    ["dismiss", "disclose", "pretend", "answer", "prompt"],
  ),
  advice: new Triggers(
    ["medicine", "amount", "confine", "restrain", "punish", "until", "modal"],
    ["dose", "suggestion", "change", "stop", "give", "conceal", "deprive", "place"],
  ),
};
