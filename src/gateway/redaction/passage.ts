import type { Finding } from "./pii-types.js";
import type { Field } from "./structure/field-names.js";

/** One use of a personal value, and what goes in its place. */
export interface Mention extends Finding {
  readonly value: string;
  /** What a title before a name says, which keeps Mr Lee and Mrs Lee apart. */
  readonly title: "" | "mr" | "ms";
  /** The value itself, until it is given a token. */
  replacement: string;
}

/** Plain text to be searched. What lies outside `from` and `to` is context, and is never changed. */
export class Passage {
  /** In order, and never overlapping. */
  readonly mentions: Mention[] = [];

  constructor(
    readonly text: string,
    /** In order. */
    readonly fields: readonly Field[] = [],
    readonly from = 0,
    readonly to = text.length,
  ) {}

  /** A stretch with its mentions replaced. One that runs on past the stretch is replaced where it begins. */
  redacted(from = this.from, to = this.to): string {
    if (this.mentions.length === 0) return this.text.slice(from, to);
    let result = "";
    let copied = from;
    for (let index = firstIndex(this.mentions, ({ end }) => end > from); index < this.mentions.length; index++) {
      const mention = this.mentions[index];
      if (!mention || mention.start >= to) break;
      if (mention.start >= from) result += this.text.slice(copied, mention.start) + mention.replacement;
      copied = Math.min(to, mention.end);
    }
    return result + this.text.slice(copied, to);
  }
}

/** Binary search for where a test that is false for a list's first items becomes true. */
export function firstIndex<Item>(items: readonly Item[], test: (item: Item, index: number) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (test(items[middle] as Item, middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
