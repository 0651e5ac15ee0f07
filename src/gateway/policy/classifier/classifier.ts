import { readFileSync } from "node:fs";
import { WINDOW } from "../built-in/grammar.js";
import { type Matcher, NO_MATCH } from "../matcher.js";
import { MAX_NEAR_MISSES } from "../safe-pattern.js";
import { describe, scoreOf } from "./features.js";
import { sentencesOf } from "./sentences.js";
import { TRIGGERS } from "./triggers.js";

/** Finds a sentence that logistic regression takes for a breach. `npm run train:policy` makes the weights. */
export function classifier(name: keyof typeof TRIGGERS): Matcher {
  const weights = new Int8Array(readFileSync(new URL(`${name}.bin`, import.meta.url)));
  const triggers = TRIGGERS[name];
  return {
    reach: WINDOW.after,
    find(text, from) {
      let misses = 0;
      for (const sentence of sentencesOf(text, triggers, from)) {
        if (misses++ === MAX_NEAR_MISSES || scoreOf(describe(text, sentence), weights) > 0) return sentence.start;
      }
      return NO_MATCH;
    },
  };
}
