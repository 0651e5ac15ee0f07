import { POLICY_FILE, type PolicyConfig, policyConfigSchema } from "../../platform/config/policy-config.js";
import { collectProblems, LoadError, type Problem } from "../../platform/config/problem.js";
import { matchesTask } from "../../platform/config/task-pattern.js";
import { type KeyPath, parseYamlFile } from "../../platform/config/yaml-file.js";
import { compileDirectory, type Directory } from "../redaction/directory/directory.js";
import { BUILT_IN_TYPES, type Span } from "../redaction/pii-types.js";
import type { RedactedPrompt, Redactor } from "../redaction/redaction.js";
import { createRedactor } from "../redaction/redactor.js";
import { type BannedTermUse, compileBannedTerms } from "./built-in/banned-terms.js";
import { checkInput, type InputCheck } from "./input-check.js";
import { createOutputGuard, type OutputGuard } from "./output-guard.js";
import { compileActions, maskInsteadOfBlock } from "./pii-actions.js";
import { checkedPattern, compileRules, type Report, type Rule, type Side } from "./rules.js";

export interface Policy {
  readonly config: PolicyConfig;
  readonly redactor: Redactor;
  /** Masks the types that `redactor` refuses. It is for text that is not the caller's, which must not fail a call. */
  readonly maskingRedactor: Redactor;
  /** Built-in and custom. */
  readonly piiTypes: ReadonlySet<string>;
  /** Kept so that the next reload can reuse it. */
  readonly directory: Directory | undefined;
  /** Places a fault that shows only once the tasks are compiled. */
  problemAt(path: KeyPath, rule: string, message: string, remedy: string): Problem;
  findBannedTerms(text: string): BannedTermUse[];
  findPersonalData(text: string): Span[];
  /** Whether the task refuses any type of personal data. */
  blocksPii(taskKey: string): boolean;
  rulesFor(side: Side, taskKey: string): Rule[];
  /** Throws on a block rule. */
  checkInput(prompt: RedactedPrompt, taskKey: string): InputCheck;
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

  const detection = { types: piiTypes, allow: config.pii.allow, patterns, directory: directory?.index };
  const redactor = createRedactor({ ...detection, actionsFor });
  const rulesFor = (side: Side, taskKey: string) =>
    rules.filter(
      ({ on, tasks }) => (on === side || on === "both") && (tasks?.some((task) => matchesTask(task, taskKey)) ?? true),
    );

  return {
    config,
    redactor,
    maskingRedactor: createRedactor({ ...detection, actionsFor: (taskKey) => maskInsteadOfBlock(actionsFor(taskKey)) }),
    piiTypes,
    directory,
    problemAt,
    findBannedTerms: bannedTerms.find,
    findPersonalData: redactor.find,
    blocksPii: (taskKey) => Object.values(actionsFor(taskKey)).includes("block"),
    rulesFor,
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
