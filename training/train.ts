import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { type Example, readCases, readCorpus, readFolder } from "./examples.js";
import { Learner } from "./learner.js";
import { chance, pick, seed, shuffled } from "./random.js";
import { foreignSentence, inOtherCase, loneValue, withOtherValues } from "./variations.js";
import { loadVocabulary } from "./vocabulary.js";

const WEIGHTS = "src/gateway/redaction/tagger/weights.bin";
const HELD_BACK = "build/held-back";
const EPOCHS = 8;
/** In each epoch: how many variations of each of the project's own texts, and how many made-up examples. */
const VARIATIONS = 5;
const CASE_REPEATS = 10;
const LONE_VALUES = 25_000;
const FOREIGN_SENTENCES = 8000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: "string", default: "1" } },
});
const [folder] = positionals;
if (!folder || !existsSync(folder) || !/^\d+$/.test(values.seed)) {
  console.error("Usage: npm run train -- FOLDER [--seed N]\ndocs/name-tagger.md says what the folder holds.");
  process.exit(2);
}

seed(Number(values.seed));
const vocabulary = loadVocabulary(folder);
const [corpus, cases, sources] = [readCorpus(), readCases(), readFolder(folder)];
for (const { name, examples } of [...corpus, ...sources]) console.log(`${name}: ${examples.length} examples`);

interface Lesson {
  example: Example;
  withKnown: boolean;
}

const asWritten = (example: Example): Lesson => ({ example, withKnown: false });

function varied(example: Example): Lesson {
  const withKnown = chance(0.2);
  return { example: inOtherCase(withOtherValues(example, vocabulary, withKnown ? 0.6 : 0.08)), withKnown };
}

/** Real values hold several sentences, so some examples do. */
function withNeighbour(example: Example, neighbours: readonly Example[]): Example {
  const endsSentence = /[.!?]$/.test(example.at(-1)?.text ?? "");
  return chance(0.3) ? [...example, { text: endsSentence && chance(0.7) ? " " : "\n" }, ...pick(neighbours)] : example;
}

const times = <Item>(count: number, make: () => Item): Item[] => Array.from({ length: count }, make);

const learner = new Learner();
for (let epoch = 1; epoch <= EPOCHS; epoch++) {
  const lessons = [
    ...sources.flatMap(({ examples }) =>
      examples.map((example) => (chance(0.3) ? varied(example) : asWritten(example))),
    ),
    ...[...corpus, { examples: cases }].flatMap(({ examples }) =>
      examples.flatMap((example) => [
        asWritten(example),
        { example, withKnown: true },
        ...times(VARIATIONS, () => varied(withNeighbour(example, examples))),
      ]),
    ),
    ...times(CASE_REPEATS, () => cases.map((example) => ({ example, withKnown: chance(0.3) }))).flat(),
    ...times(LONE_VALUES, () => asWritten(inOtherCase(loneValue(vocabulary)))),
    ...times(FOREIGN_SENTENCES, () => asWritten(foreignSentence(vocabulary))),
  ];
  for (const { example, withKnown } of shuffled(lessons)) learner.learn(example, withKnown);
  if (epoch > EPOCHS / 2) learner.sample();
  console.log(`Epoch ${epoch} of ${EPOCHS}: ${lessons.length} examples`);
}

writeFileSync(WEIGHTS, learner.quantised());
mkdirSync(HELD_BACK, { recursive: true });
for (const { name, heldBack } of sources.filter(({ heldBack }) => heldBack.length > 0))
  writeFileSync(`${HELD_BACK}/${name}.jsonl`, heldBack.map((record) => `${JSON.stringify(record)}\n`).join(""));
console.log(`Wrote ${WEIGHTS}, and the records that were held back to ${HELD_BACK}/.`);
