// The input rules read a large prompt here, on a worker thread.
import type { PolicyConfig } from "../../platform/config/policy-config.js";
import { type PackedPrompt, unpackText } from "../redaction/packed-prompt.js";
import { compileBannedTerms } from "./built-in/banned-terms.js";
import { checkInput, valuesOf } from "./input-check.js";
import { compileRules, type Rule, selectRules } from "./rules.js";

type RulesConfig = Pick<PolicyConfig, "rules" | "banned_terms">;

/** Compiled rules cannot be copied between threads, so each thread compiles its own, and keeps the latest. */
let compiled: { source: string; rules: Rule[] } | undefined;

/** Gives the doubtful values by their place among the prompt's values. */
export function check(packed: PackedPrompt, config: RulesConfig, taskKey: string) {
  const source = JSON.stringify(config);
  if (compiled?.source !== source) {
    const rules = compileRules(config.rules, compileBannedTerms(config.banned_terms).pattern, (_, message) => {
      throw new Error(message);
    });
    compiled = { source, rules };
  }
  const prompt = unpackText(packed);
  const { flags, doubtful } = checkInput(prompt, selectRules(compiled.rules, "input", taskKey));
  return { flags, doubtful: new Set(valuesOf(prompt).flatMap((value, index) => (doubtful.has(value) ? index : []))) };
}
