import { POLICY_FILE, type PolicyConfig, policyConfigSchema } from "../../platform/config/policy-config.js";
import { collectProblems, LoadError, type Problem } from "../../platform/config/problem.js";
import { matchesTask } from "../../platform/config/task-pattern.js";
import { parseYamlFile } from "../../platform/config/yaml-file.js";
import { compileDirectory, type Directory } from "../redaction/directory/directory.js";
import { BUILT_IN_TYPES, type Span } from "../redaction/pii-types.js";
import type { RedactedPrompt, Redactor } from "../redaction/redaction.js";
import { createRedactor } from "../redaction/redactor.js";
import { type BannedTermUse, compileBannedTerms } from "./banned-terms.js";
import { checkInput } from "./input-check.js";
import { createOutputGuard, type OutputGuard } from "./output-guard.js";
import { compileActions } from "./pii-actions.js";
import { checkedPattern, compileRules, type Report } from "./rules.js";

export interface Policy {
  readonly config: PolicyConfig;
  readonly redactor: Redactor;
  /** Built-in and custom. */
  readonly piiTypes: ReadonlySet<string>;
  /** Kept so that the next reload can reuse it. */
  readonly directory: Directory | undefined;
  findBannedTerms(text: string): BannedTermUse[];
  findPersonalData(text: string): Span[];
  /** Gives the ids of the flag rules that the prompt's values match. Throws on a block rule. */
  checkInput(prompt: RedactedPrompt, taskKey: string): string[];
  /** For one answer, while it still holds tokens. */
  outputGuard(taskKey: string): OutputGuard;
}

/** `files` maps paths in the gateway folder to their text. Throws a LoadError with every fault. */
export function compilePolicy(files: ReadonlyMap<string, string>, previous?: Policy): Policy {
  const { value: config, problemAt } = parseYamlFile(POLICY_FILE, files.get(POLICY_FILE) ?? "", policyConfigSchema);
  const problems: Problem[] = [];
  const report: Report = (path, message, remedy) => problems.push(problemAt(path, "policy", message, remedy));

  const piiTypes = new Set([...BUILT_IN_TYPES, ...config.pii.patterns.map(({ type }) => type)]);
  const actionsFor = compileActions(config.pii, piiTypes, report);
  const patterns = config.pii.patterns.flatMap(({ type, pattern, ignore_case }, index) =>
    checkedPattern(pattern, ignore_case ? "i" : "", ["pii", "patterns", index, "pattern"], report).map((compiled) => ({
      type,
      ...compiled,
    })),
  );
  const bannedTerms = compileBannedTerms(config.banned_terms);
  const rules = compileRules(config.rules, bannedTerms.pattern, report);
  const directory = collectProblems(problems, () =>
    loadDirectory(config.pii.directory, files, report, previous?.directory),
  );
  if (problems.length > 0) throw new LoadError(problems);

  const redactor = createRedactor({
    types: piiTypes,
    allow: config.pii.allow,
    patterns,
    directory: directory?.index,
    actionsFor,
  });
  const rulesFor = (side: "input" | "output", taskKey: string) =>
    rules.filter(
      ({ on, tasks }) => (on === side || on === "both") && (tasks?.some((task) => matchesTask(task, taskKey)) ?? true),
    );

  return {
    config,
    redactor,
    piiTypes,
    directory,
    findBannedTerms: bannedTerms.find,
    findPersonalData: redactor.find,
    checkInput: (prompt, taskKey) => checkInput(prompt, rulesFor("input", taskKey)),
    outputGuard: (taskKey) => createOutputGuard(rulesFor("output", taskKey)),
  };
}

function loadDirectory(
  name: string | undefined,
  files: ReadonlyMap<string, string>,
  report: Report,
  previous?: Directory,
): Directory | undefined {
  if (name === undefined) return undefined;
  const file = `config/${name}`;
  const text = files.get(file);
  if (text !== undefined) return compileDirectory(file, text, previous);
  report(["pii", "directory"], `There is no file ${file}.`, "Put it there, or remove pii.directory.");
  return undefined;
}
