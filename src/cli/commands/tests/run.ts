import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Command } from "commander";
import { LOCAL_CALLER } from "../../../gateway/auth/caller.js";
import { findTask } from "../../../gateway/prompts/library.js";
import type { Snapshot } from "../../../gateway/snapshot/snapshot.js";
import { draftOf, isTestOf } from "../../../governance/evals/cases.js";
import { saveRun } from "../../../governance/evals/history.js";
import { toJUnit } from "../../../governance/evals/junit.js";
import { runTests } from "../../../governance/evals/run-tests.js";
import { type PromptTest, readTests } from "../../../governance/evals/test-file.js";
import { LoadError } from "../../../platform/config/problem.js";
import { type FolderOptions, withGateway } from "../../folder.js";
import { untilStopped } from "../../lifetime.js";
import { printData, printError } from "../../output.js";
import { findSource } from "./files.js";
import { describeRun, LABELS, titleOf } from "./report.js";

interface Options extends FolderOptions {
  task?: string;
  draft?: boolean;
  config?: string[];
  variant?: string[];
  compare?: "configs" | "variants";
  concurrency?: number;
  junit?: string;
}

export function run(names: string[], options: Options, command: Command): Promise<void> {
  const { compare, config, variant } = options;
  if ((compare === "configs" && config) || (compare === "variants" && variant))
    command.error(`error: --compare ${compare} runs them all, so name none`);

  return withGateway(options.dir, async (gateway) => {
    const snapshot = gateway.live.current();
    const tests = chooseTests(snapshot, names, options);
    // After an interrupt, the tests that have already run are still reported and saved.
    const interruption = new AbortController();
    void untilStopped().then(() => interruption.abort());
    const testRun = await runTests({
      gateway,
      snapshot,
      tests,
      caller: LOCAL_CALLER,
      signal: interruption.signal,
      configs: compare === "configs" ? "all" : config,
      variants: compare === "variants" ? "all" : variant,
      drafts: options.draft,
      concurrency: options.concurrency,
      onResult: (result, done, total) => printError(`[${done}/${total}] ${LABELS[result.status]}: ${titleOf(result)}`),
    });
    if (testRun.status !== "passed") process.exitCode = 1;
    printData(options, testRun, () => describeRun(testRun));
    await saveRun(gateway.store, testRun);
    if (options.junit) {
      mkdirSync(dirname(options.junit), { recursive: true });
      writeFileSync(options.junit, toJUnit(testRun));
    }
  });
}

/** A broken file stops the run before anything is spent, unless only other tests were named. */
function chooseTests({ files, library }: Snapshot, names: string[], { task, draft }: Options): PromptTest[] {
  const named = names.map((name) => findSource(files, name)).map(({ file, text }) => [file, text] as const);
  let { tests, problems } = readTests(names.length > 0 ? new Map(named) : files);
  if (problems.length > 0) throw new LoadError(problems);
  if (task !== undefined) {
    const isPinned = findTask(library, task).pinnedKey === task;
    tests = tests.filter((test) => isTestOf(test, task)).map((test) => (isPinned ? { ...test, task } : test));
  }
  if (tests.length === 0) throw new Error("There are no tests to run. `tiergate tests add` writes one.");
  if (draft && !tests.some((test) => draftOf(library, test)))
    throw new Error("None of these tests' tasks has a draft. `tiergate prompts draft KEY` starts one.");
  return tests;
}
