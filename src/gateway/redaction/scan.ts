import { CUE } from "./lexicon/traits.js";
import { splitWords, type Word } from "./lexicon/words.js";
import { type Finding, finding } from "./pii-types.js";
import type { Field } from "./structure/field-names.js";

/** Stands for the word before the first or after the last, so that a recognizer can look around without checking. */
const NO_WORD: Word = { start: -1, end: -1, hash: 0, shape: "lower", traits: 0 };

const SPACE = 32;

/** What a recognizer reads: a stretch of decoded text, its words, and the fields that it holds. It never changes. */
export class Scan {
  readonly stretch: string;
  readonly words: readonly Word[];
  /** The indexes of the words with digits, and of those that may begin a label. Most recognizers need no others. */
  readonly numbers: number[] = [];
  readonly cues: number[] = [];

  /** All offsets count from the start of `text`. */
  constructor(
    readonly text: string,
    readonly fields: readonly Field[] = [],
    readonly from = 0,
    to = text.length,
  ) {
    this.stretch = text.slice(from, to);
    this.words = splitWords(text, from, to);
    for (let index = 0; index < this.words.length; index++) {
      const word = this.word(index);
      if (hasDigits(word)) this.numbers.push(index);
      else if (word.traits & CUE) this.cues.push(index);
    }
  }

  /** The findings that a global pattern's matches make. */
  findAll(pattern: RegExp, type: string, score: number, reason: string): Finding[] {
    const found: Finding[] = [];
    pattern.lastIndex = 0;
    for (let match = pattern.exec(this.stretch); match; match = pattern.exec(this.stretch)) {
      if (match[0] === "") pattern.lastIndex++;
      else found.push(finding(type, this.from + match.index, this.from + pattern.lastIndex, score, reason));
    }
    return found;
  }

  word(index: number): Word {
    return (index >= 0 && index < this.words.length && this.words[index]) || NO_WORD;
  }

  has(index: number, traits: number): boolean {
    return (this.word(index).traits & traits) !== 0;
  }

  spelling(index: number): string {
    const { start, end } = this.word(index);
    return this.text.slice(start, end);
  }

  /** What lies between a word and the one before. The ends of the text, and any long gap, read as a line break. */
  gap(index: number): string {
    const from = this.word(index - 1).end;
    const to = this.word(index).start;
    return from < 0 || to < 0 || to - from > 24 ? "\n" : this.text.slice(from, to);
  }

  /** Whether only a space or two part a word from the one before. */
  follows(index: number): boolean {
    const from = this.word(index - 1).end;
    const length = this.word(index).start - from;
    if (from < 0 || length < 1 || length > 2) return false;
    return this.text.charCodeAt(from) === SPACE && this.text.charCodeAt(from + length - 1) === SPACE;
  }

  /** The end of a sticky pattern's match at an offset, or 0. */
  match(sticky: RegExp, at: number): number {
    sticky.lastIndex = at;
    return sticky.test(this.text) ? sticky.lastIndex : 0;
  }

  /** The index of the first word that ends after an offset. */
  indexAt(offset: number): number {
    let low = 0;
    for (let high = this.words.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.word(middle).end > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** The words that lie wholly within a stretch. */
  between(start: number, end: number): Word[] {
    const first = this.indexAt(start);
    return this.words.slice(this.word(first).start < start ? first + 1 : first, this.indexAt(end));
  }
}

export function isCapitalised({ shape }: Word): boolean {
  return shape === "capitalised" || shape === "upper";
}

export function hasDigits({ shape }: Word): boolean {
  return shape === "digits" || shape === "code";
}

export function lengthOf({ start, end }: Word): number {
  return end - start;
}

export function digitsOf(text: string): string {
  return text.replace(/\D+/g, "");
}
