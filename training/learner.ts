import { decodeText } from "../src/gateway/redaction/decode.js";
import * as trait from "../src/gateway/redaction/lexicon/traits.js";
import { Scan } from "../src/gateway/redaction/scan.js";
import { tag, WEIGHT_STEP } from "../src/gateway/redaction/tagger/crf.js";
import { describeLink, describeWord, SLOTS, slots } from "../src/gateway/redaction/tagger/features.js";
import type { Example } from "./examples.js";
import { chance } from "./random.js";

const RATE = 0.1;
/** Added under AdaGrad's root, so that a feature that is seen once stays small. */
const DAMPING = 1;
/** Leaving features out at random stops the tagger from leaning on any one of them. */
const DROPOUT = 0.15;
/** A leaked name and a hidden medicine each cost more than another word that is hidden needlessly. */
const WEIGHTS: Record<string, number | undefined> = { PERSON: 2.3, MED: 3, EPONYM: 1, PLACE: 1, ORG: 0.7 };

/** Fits the weights by stochastic gradient descent on the likelihood, with AdaGrad. */
export class Learner {
  private readonly weights = new Float32Array(SLOTS);
  private readonly squares = new Float32Array(SLOTS).fill(DAMPING);
  private readonly sums = new Float32Array(SLOTS);
  private samples = 0;

  /** `withKnown` pretends that the call already knows the example's people, and some namesakes of its words. */
  learn(example: Example, withKnown: boolean): void {
    const pieces = example.map(({ text, label }) => ({ text: decodeText(text), label }));
    const scan = new Scan(pieces.map(({ text }) => text).join(""));
    const labels = labelsOf(scan, pieces);
    const known = new Set<number>();
    for (const [index, { traits }] of withKnown ? scan.words.entries() : [])
      if (traits & (trait.ORDINARY | trait.MEDICAL) && (labels[index]?.isName || chance(chanceOfNamesake(traits))))
        known.add(index);

    const tags = tag(scan, { weights: this.weights, scale: 1 }, known);
    for (const [position, { index, name, pair, joined }] of tags.entries()) {
      const [before, own] = [labels[index - 1], labels[index]];
      if (!own) continue;
      this.update(own.weight * (Number(own.isName) - name), () => describeWord(scan, index, known.has(index)));
      if (!before || tags[position - 1]?.index !== index - 1) continue;
      const weight = Math.min(own.weight, before.weight);
      const isPair = own.isName && before.isName;
      const isOneName = isPair && own.piece === before.piece;
      this.update(weight * (Number(isOneName) - pair * joined), () => describeLink(scan, index, true));
      this.update(weight * (Number(isPair && !isOneName) - pair * (1 - joined)), () =>
        describeLink(scan, index, false),
      );
    }
  }

  /** Adds the weights as they stand to their average, which is steadier than any one moment's. */
  sample(): void {
    this.samples++;
    for (const [slot, weight] of this.weights.entries()) this.sums[slot] = (this.sums[slot] ?? 0) + weight;
  }

  /** The average, as it is stored. */
  quantised(): Int8Array {
    return Int8Array.from(this.sums, (sum) =>
      Math.max(-127, Math.min(127, Math.round(sum / this.samples / WEIGHT_STEP))),
    );
  }

  private update(gradient: number, describe: () => number): void {
    if (Math.abs(gradient) < 0.002) return;
    for (const slot of slots.subarray(0, describe())) {
      if (chance(DROPOUT)) continue;
      const squares = (this.squares[slot] ?? 0) + gradient * gradient;
      this.squares[slot] = squares;
      this.weights[slot] = (this.weights[slot] ?? 0) + (RATE * gradient) / Math.sqrt(squares);
    }
  }
}

/** A call is far likelier to know a Will than a Mr Pain. */
function chanceOfNamesake(traits: number): number {
  if (traits & trait.COMMON_GIVEN) return 0.9;
  if (traits & (trait.GIVEN | trait.EPONYM)) return 0.4;
  if (traits & trait.GRAMMAR) return 0;
  return traits & trait.COMMON_SURNAME ? 0.15 : 0.025;
}

/** For each word: whether it is part of a name, which piece it is in, and how far that label is to be trusted. */
function labelsOf(scan: Scan, pieces: Example) {
  let piece = 0;
  let end = pieces[0]?.text.length ?? 0;
  return scan.words.map(({ start }) => {
    while (start >= end) end += pieces[++piece]?.text.length ?? 0;
    const { text = "", label } = pieces[piece] ?? {};
    return { piece, isName: label === "PERSON", weight: weightOf(label, text) };
  });
}

function weightOf(label: string | undefined, text: string): number {
  if (label === undefined) return 1;
  // Handles have a recognizer of their own, and public sets disagree about them.
  if (text.startsWith("@")) return 0;
  if (label !== "OTHER") return WEIGHTS[label] ?? 0;
  // Some public sets label singers and authors as OTHER.
  return new Scan(text).words.some(
    ({ traits }) => traits & trait.ANY_NAME && !(traits & (trait.PLACE | trait.FREQUENT)),
  )
    ? 0
    : 0.1;
}
