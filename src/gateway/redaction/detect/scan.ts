import type { Word } from "../lexicon/words.js";
import type { Finding } from "../pii-types.js";

/** Stands for the word before the first or after the last, so that a detector can look around without checking. */
const NO_WORD: Word = Object.freeze({ start: -1, end: -1, hash: 0, shape: "lower", traits: 0, taken: true });

const SPACE = 32;

/** A stretch of text, its words, and what the detectors have found in it. */
export class Scan {
  readonly findings: Finding[] = [];

  constructor(
    readonly text: string,
    readonly words: readonly Word[],
  ) {}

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

  /** Settles a stretch as harmless, so that later detectors pass over it. */
  keep(start: number, end: number): void {
    for (let index = this.indexAt(start); index < this.words.length && this.word(index).start < end; index++) {
      this.word(index).taken = true;
    }
  }

  claim(type: string, start: number, end: number, owner?: string): void {
    this.keep(start, end);
    this.findings.push({ type, start, end, owner });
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
