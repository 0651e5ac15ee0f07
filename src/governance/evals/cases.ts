import { defaultConfigName } from "../../gateway/prompts/choose.js";
import { DEFAULT_VARIANT } from "../../gateway/prompts/front-matter.js";
import type { Library } from "../../gateway/prompts/library.js";
import type { Task } from "../../gateway/prompts/template.js";
import type { PromptTest } from "./test-file.js";

export interface Comparison {
  /** Each test runs once for every pair of these, whatever its own file names. */
  configs?: readonly string[] | "all";
  variants?: readonly string[] | "all";
  /** Runs on the draft of a test's task, where there is one. */
  drafts?: boolean;
}

/** A test with a fixed version, config and variant, so that variant weights cannot make its result random. */
export interface TestCase {
  test: PromptTest;
  task_key: string;
  config: string | undefined;
  variant: string | undefined;
}

export function draftOf(library: Library, test: PromptTest): Task | undefined {
  const name = test.task.replace(/\.v[\d.]+$/, "");
  return library.tasks.find((task) => task.name === name && task.frontMatter.status === "draft");
}

/** `key` names a task with or without its minor version. A test of `a.b.v1` is a test of every `a.b.v1.x`. */
export function isTestOf(test: PromptTest, key: string): boolean {
  return test.task === key || test.task.startsWith(`${key}.`) || key.startsWith(`${test.task}.`);
}

/** An unknown task, config or variant is passed on unchanged, so that the pipeline reports it. */
export function casesOf(library: Library, test: PromptTest, { configs, variants, drafts }: Comparison): TestCase[] {
  const task = (drafts ? draftOf(library, test) : undefined) ?? library.byKey.get(test.task);
  if (!task) return [{ test, task_key: test.task, config: undefined, variant: undefined }];
  const declared = task.frontMatter.configs;
  const configNames =
    configs === "all" ? Object.keys(declared).filter((name) => declared[name]?.status !== "archived") : configs;
  const variantNames = variants === "all" ? task.variants.map(({ name }) => name) : variants;

  return distinctOr(configNames, test.config ?? defaultConfigName(task)).flatMap((config) => {
    const ofConfig = config === undefined ? undefined : declared[config]?.variant;
    return distinctOr(variantNames, test.variant ?? ofConfig ?? DEFAULT_VARIANT).map((variant) => ({
      test,
      task_key: task.pinnedKey,
      config,
      variant,
    }));
  });
}

function distinctOr(names: readonly string[] | undefined, fallback: string | undefined): (string | undefined)[] {
  return names?.length ? [...new Set(names)] : [fallback];
}
