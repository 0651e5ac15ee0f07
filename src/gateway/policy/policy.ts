import { setImmediate as nextTurn } from "node:timers/promises";
import { POLICY_FILE, type PolicyConfig, policyConfigSchema } from "../../platform/config/policy-config.js";
import { attempt, collectProblems, LoadError, type Problem } from "../../platform/config/problem.js";
import { type KeyPath, parseYamlFile } from "../../platform/config/yaml-file.js";
import { ThreadPool } from "../../platform/threads/thread-pool.js";
import { compileDirectory, compileDirectoryOnThread, type Directory } from "../redaction/directory/directory.js";
import { isLargePrompt } from "../redaction/draft-prompt.js";
import { packText } from "../redaction/packed-prompt.js";
import { BUILT_IN_TYPES, type Span } from "../redaction/pii-types.js";
import type { RedactedPrompt, Redactor } from "../redaction/redaction.js";
import { createRedactor } from "../redaction/redactor.js";
import { type BannedTermUse, compileBannedTerms } from "./built-in/banned-terms.js";
import { checkInput, type InputCheck, valuesOf } from "./input-check.js";
import { createOutputGuard, type OutputGuard } from "./output-guard.js";
import { compileActions, maskInsteadOfBlock } from "./pii-actions.js";
import { checkedPattern, compileRules, type Report, type Rule, type Side, selectRules } from "./rules.js";
import type * as worker from "./worker.js";

const threads = new ThreadPool<typeof worker>(new URL("./worker.js", import.meta.url), {
  maxThreads: 2,
  idleMs: 30_000,
  lowPriority: true,
});

type DirectoryOf = (file: string, content: string) => Directory;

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
  /** Rejects on a block rule. */
  checkInput(prompt: RedactedPrompt, taskKey: string): Promise<InputCheck>;
  /** For one answer, while it still holds tokens. */
  outputGuard(taskKey: string): OutputGuard;
}

/** `files` maps paths in the gateway folder to their text. Throws a LoadError with every fault. */
export function compilePolicy(files: ReadonlyMap<string, string>, previous?: Policy): Policy {
  return compileWith(files, (file, content) => compileDirectory(file, content, previous?.directory));
}

/** The same, but a large people directory is read on a worker thread. */
export async function compilePolicyOnThread(files: ReadonlyMap<string, string>, previous?: Policy): Promise<Policy> {
  const { pii } = parseYamlFile(POLICY_FILE, files.get(POLICY_FILE) ?? "", policyConfigSchema).value;
  const file = `config/${pii.directory}`;
  const content = pii.directory === undefined ? undefined : files.get(file);
  if (content === undefined) return compilePolicy(files);
  return compileWith(files, await attempt(compileDirectoryOnThread(file, content, previous?.directory)));
}

function compileWith(files: ReadonlyMap<string, string>, directoryOf: DirectoryOf): Policy {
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
  const directory = collectProblems(problems, () => loadDirectory(config.pii.directory, files, report, directoryOf));
  if (problems.length > 0) throw new LoadError(problems);

  const detection = { types: piiTypes, allow: config.pii.allow, patterns, directory: directory?.index };
  const redactor = createRedactor({ ...detection, actionsFor });
  const rulesFor = (side: Side, taskKey: string) => selectRules(rules, side, taskKey);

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
    checkInput: async (prompt, taskKey) =>
      isLargePrompt(prompt) ? checkOnThread(prompt, config, taskKey) : checkInput(prompt, rulesFor("input", taskKey)),
    outputGuard: (taskKey) => createOutputGuard(rulesFor("output", taskKey)),
  };
}

async function checkOnThread(prompt: RedactedPrompt, config: PolicyConfig, taskKey: string): Promise<InputCheck> {
  // The redacted prompt has only just been put together and hashed, so other calls get a turn first.
  await nextTurn();
  const { rules, banned_terms } = config;
  const { flags, doubtful } = await threads.run("check", packText(prompt), { rules, banned_terms }, taskKey);
  return { flags, doubtful: new Set(valuesOf(prompt).filter((_, index) => doubtful.has(index))) };
}

function loadDirectory(
  name: string | undefined,
  files: ReadonlyMap<string, string>,
  report: Report,
  directoryOf: DirectoryOf,
): Directory | undefined {
  if (name === undefined) return undefined;
  const file = `config/${name}`;
  const text = files.get(file);
  if (text !== undefined) return directoryOf(file, text);
  report(["pii", "directory"], `There is no file ${file}.`, "Put it there, or remove pii.directory.");
  return undefined;
}
