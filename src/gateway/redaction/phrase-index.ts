import { decodeText } from "./decode.js";
import { hashOf } from "./lexicon/characters.js";
import { type HashTable, SmallTable } from "./lexicon/hash-table.js";
import { BESIDE_NAMES, GRAMMAR, MEDICAL, PARTICLE, WORD } from "./lexicon/traits.js";
import { splitWords, type Word } from "./lexicon/words.js";
import { hasDigits, lengthOf, type Scan } from "./scan.js";

const PREFIX = 1;
const NAME_PART = 2;
const TYPE_SHIFT = 2;
const LONGEST_PHRASE = 24;
const WITHIN_NAME = /^(?:[ _.-]?| {2,3}|[.,] | ["(]|[")] )$/;
const WITHIN_VALUE = /^[^\n\t|;]{0,4}$/;

/**
 * Known values, found word by word in any letter case or spacing. The cost of a search does not depend on how many
 * there are. Only hashes are kept.
 */
export class PhraseIndex {
  private readonly types: string[] = [];
  private hasNumbers = false;

  constructor(private readonly table: HashTable | SmallTable = new SmallTable()) {}

  isEmpty(): boolean {
    return this.table.size === 0;
  }

  add(type: string, value: string): void {
    const text = decodeText(value);
    this.addWords(type, text, splitWords(text));
  }

  /** A person is known by the whole name, and by each word of it. */
  addWords(type: string, text: string, words: readonly Word[]): void {
    if (type === "PERSON") {
      for (const word of words) {
        const telling =
          words.length === 1 || !(word.traits & BESIDE_NAMES || (word.traits & PARTICLE && word.shape === "lower"));
        if (telling && lengthOf(word) > 1) this.table.add(word.hash, NAME_PART);
      }
      if (words.length === 1) return;
    }
    let hash: number | undefined;
    for (const word of words) {
      if (hash !== undefined) this.table.add(hash, PREFIX);
      hash = hash === undefined ? word.hash : hashOf(text, word.start, word.end, hash);
      this.hasNumbers ||= hasDigits(word);
    }
    if (hash === undefined || this.table.get(hash) >> TYPE_SHIFT) return;
    if (!this.types.includes(type)) this.types.push(type);
    this.table.add(hash, (this.types.indexOf(type) + 1) << TYPE_SHIFT);
  }

  /** Reports the longest phrase that begins at each word, and each word that is part of a known name. */
  search(
    scan: Scan,
    onPhrase: (type: string, first: number, last: number) => void,
    onNamePart?: (index: number) => void,
  ): void {
    const { words } = scan;
    for (let index = 0; index < words.length; index++) {
      const word = scan.word(index);
      const bits = this.table.get(word.hash);
      if (bits & NAME_PART || this.isNameWithS(scan.text, word)) onNamePart?.(index);
      if (bits & ~NAME_PART || (this.hasNumbers && hasDigits(word))) this.follow(scan, index, onPhrase);
    }
  }

  /** A possessive typed without its apostrophe, or a family: "Tevitas bag", "the Ngatas". */
  private isNameWithS(text: string, { start, end, traits }: Word): boolean {
    if (traits & (WORD | GRAMMAR | MEDICAL) || end - start < 4 || text[end - 1] !== "s") return false;
    return (this.table.get(hashOf(text, start, end - 1)) & NAME_PART) !== 0;
  }

  private follow(scan: Scan, first: number, onPhrase: (type: string, first: number, last: number) => void): void {
    let { hash } = scan.word(first);
    let found: [type: string, last: number] | undefined;
    let couldBeName = true;
    for (let last = first; last < first + LONGEST_PHRASE; last++) {
      const bits = this.table.get(hash);
      const type = bits >> TYPE_SHIFT ? this.types[(bits >> TYPE_SHIFT) - 1] : undefined;
      if (type !== undefined && (couldBeName || type !== "PERSON")) found = [type, last];
      // A number may be grouped differently from the known one, so its digits are followed without a known prefix.
      const next = scan.word(last + 1);
      if (!(bits & PREFIX) && !(hasDigits(next) && hasDigits(scan.word(last)) && last < first + 6)) break;
      const gap = scan.gap(last + 1);
      if (gap !== " " && !WITHIN_VALUE.test(gap)) break;
      couldBeName &&= gap === " " || (WITHIN_NAME.test(gap) && (gap !== ". " || lengthOf(scan.word(last)) < 3));
      hash = hashOf(scan.text, next.start, next.end, hash);
    }
    if (found) onPhrase(found[0], first, found[1]);
  }
}
