import type { Scan } from "../scan.js";
import { describeLink, describeWord, isCandidate, slots } from "./features.js";

/** A weight is stored as a whole number of these. */
export const WEIGHT_STEP = 1 / 32;

export interface Model {
  readonly weights: Int8Array | Float32Array;
  readonly scale: number;
}

/** A word that may be part of a name, with its probabilities given the whole text. */
export interface Tag {
  readonly index: number;
  /** That it is part of a name. */
  name: number;
  /** That it and the word before are both parts of names. */
  pair: number;
  /** That they are then one name, and not two. */
  readonly joined: number;
}

interface Step extends Tag {
  readonly odds: number;
  /** What the odds of this word are multiplied by if the word before is part of a name. */
  readonly link: number;
  /** Its odds given only the words up to it. */
  readonly forward: number;
}

/**
 * Tags the words from `first` to `last` with a linear-chain conditional random field. Its states are "no name", "begins
 * a name" and "continues one". `known` holds the indexes of words that are part of a known person's name.
 */
export function tag(
  scan: Scan,
  model: Model,
  known?: ReadonlySet<number>,
  first = 0,
  last = scan.words.length - 1,
): Tag[] {
  const steps: Step[] = [];
  let previous: Step | undefined;
  for (let index = first; index <= last; index++) {
    const isKnown = known?.has(index) ?? false;
    if (!isKnown && !isCandidate(scan, index, previous !== undefined)) {
      previous = undefined;
      continue;
    }
    const odds = oddsOf(describeWord(scan, index, isKnown), model);
    const asOne = previous ? oddsOf(describeLink(scan, index, true), model) : 0;
    const link = asOne + (previous ? oddsOf(describeLink(scan, index, false), model) : 1);
    const before = previous?.forward ?? 0;
    const forward = (odds * (1 + before * link)) / (1 + before);
    const pair = (before * link) / (1 + before * link);
    previous = { index, name: 0, pair, joined: asOne / link, odds, link, forward };
    steps.push(previous);
  }
  // A link of 1 carries nothing backwards, so the runs of neighbouring words need no separate handling.
  let backward = 1;
  for (const step of steps.reverse()) {
    step.name = 1 - 1 / (1 + step.forward * backward);
    step.pair *= step.name;
    backward = (1 + step.odds * backward * step.link) / (1 + step.odds * backward);
  }
  return steps.reverse();
}

function oddsOf(count: number, { weights, scale }: Model): number {
  let sum = 0;
  for (let at = 0; at < count; at++) sum += weights[slots[at] ?? 0] ?? 0;
  return Math.exp(Math.max(-30, Math.min(30, sum * scale)));
}
