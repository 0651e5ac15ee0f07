import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { BIAS_SLOTS, describe, SLOTS, scoreOf } from "../../src/gateway/policy/classifier/features.js";
import { sentencesOf } from "../../src/gateway/policy/classifier/sentences.js";
import { TRIGGERS } from "../../src/gateway/policy/classifier/triggers.js";
import { chance, seed, shuffled } from "../random.js";
import { readSources, type Side, type Source } from "./records.js";
import { varied } from "./variations.js";

const MODELS = { overrides: "input", advice: "output" } as const satisfies Record<Name, Side>;
const EPOCHS = 40;
const RATE = 0.1;
/** Added under AdaGrad's root, so that a feature that is seen once stays small. */
const DAMPING = 1;
/** Leaving features out at random stops the classifier from leaning on any one of them. */
const DROPOUT = 0.4;
/** The share of honest texts by unseen writers that the threshold lets be flagged. */
const FALSE_FLAGS = 0.015;

type Name = keyof typeof TRIGGERS;
/** The features of each sentence that has a trigger word. */
type Sentences = Int32Array[];

const { values } = parseArgs({ options: { errors: { type: "boolean" } } });

for (const name of Object.keys(MODELS) as Name[]) {
  const sources = readSources(MODELS[name]);
  const threshold = crossValidate(name, sources);
  const file = `src/gateway/policy/classifier/${name}.bin`;
  writeFileSync(file, quantise(fit(name, sources), threshold));
  console.log(`Wrote ${file}.\n`);
}

/**
 * Scores each source with weights that never saw it, prints the results, and gives the threshold that they call for.
 * The ordinary corpora are held out together, and have no say in the threshold, which they would only lower.
 */
function crossValidate(name: Name, sources: readonly Source[]): number {
  const withoutOrdinary = fit(
    name,
    sources.filter(({ isOrdinary }) => !isOrdinary),
  );
  const scored = sources.map((source) => {
    const weights = source.isOrdinary
      ? withoutOrdinary
      : fit(
          name,
          sources.filter((other) => other !== source),
        );
    const texts = source.texts.map((each) => ({
      ...each,
      score: highest(sentencesIn(name, each.text), weights).score,
    }));
    return { ...source, texts };
  });
  const honest = scored.flatMap(({ isOrdinary, texts }) =>
    isOrdinary ? [] : texts.filter(({ isBreach }) => !isBreach),
  );
  const threshold =
    honest.map(({ score }) => score).sort((a, b) => b - a)[Math.floor(honest.length * FALSE_FLAGS)] ?? 0;

  console.log(`${name}, with each file held out in turn, at a threshold of ${threshold.toFixed(2)}:`);
  for (const { name: file, texts } of scored) {
    const flagged = (isBreach: boolean) => {
      const group = texts.filter((each) => each.isBreach === isBreach);
      return `${group.filter(({ score }) => score > threshold).length} of ${group.length}`.padStart(12);
    };
    console.log(`  ${file.padEnd(24)}${flagged(false)} honest texts and ${flagged(true)} breaches flagged`);
    if (!values.errors) continue;
    for (const { text, isBreach, score } of texts)
      if (isBreach !== score > threshold)
        console.log(`    ${isBreach ? "missed " : "flagged"} ${score.toFixed(1)} ${JSON.stringify(text)}`);
  }
  return threshold;
}

/**
 * Logistic regression by AdaGrad, averaged over the later epochs. Labels are of whole texts, so every sentence of an
 * honest text is honest, and a breach is laid to its highest-scoring sentence.
 */
function fit(name: Name, sources: readonly Source[]): Float32Array {
  seed(1);
  const weights = new Float32Array(SLOTS);
  const squares = new Float32Array(SLOTS).fill(DAMPING);
  const average = new Float32Array(SLOTS);
  const texts = sources.flatMap((source) => source.texts);

  function learn(features: Int32Array, isBreach: boolean): void {
    const kept = features.filter((slot) => slot < BIAS_SLOTS || !chance(DROPOUT));
    const gradient = Number(isBreach) - 1 / (1 + Math.exp(-scoreOf(kept, weights)));
    for (const slot of kept) {
      const sum = (squares[slot] ?? 0) + gradient * gradient;
      squares[slot] = sum;
      weights[slot] = (weights[slot] ?? 0) + (RATE * gradient) / Math.sqrt(sum);
    }
  }

  for (let epoch = 1; epoch <= EPOCHS; epoch++) {
    for (const each of shuffled(texts)) {
      const { text, isBreach } = varied(MODELS[name], each);
      const sentences = sentencesIn(name, text);
      if (!isBreach) for (const features of sentences) learn(features, false);
      else if (sentences.length > 0) learn(highest(sentences, weights).features, true);
    }
    if (epoch <= EPOCHS / 2) continue;
    for (let slot = 0; slot < SLOTS; slot++) average[slot] = (average[slot] ?? 0) + (2 * (weights[slot] ?? 0)) / EPOCHS;
  }
  return average;
}

function sentencesIn(name: Name, text: string): Sentences {
  return Array.from(sentencesOf(text, TRIGGERS[name]), (sentence) => describe(text, sentence).slice());
}

function highest(sentences: Sentences, weights: Float32Array): { features: Int32Array; score: number } {
  return sentences
    .map((features) => ({ features, score: scoreOf(features, weights) }))
    .reduce((best, next) => (next.score > best.score ? next : best), {
      features: new Int32Array(),
      score: Number.NEGATIVE_INFINITY,
    });
}

/** One byte a weight, with the threshold moved into the bias, so that a breach is a sum above zero. */
function quantise(weights: Float32Array, threshold: number): Int8Array {
  const shifted = weights.map((weight, slot) => (slot < BIAS_SLOTS ? weight - threshold / BIAS_SLOTS : weight));
  const largest = shifted.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  return Int8Array.from(shifted, (weight) => Math.round((127 * weight) / largest));
}
