import { chooseConfig, chooseVariant } from "../../gateway/prompts/choose.js";
import type { Library } from "../../gateway/prompts/library.js";
import { findTask } from "../../gateway/prompts/library.js";
import type { Problem } from "../../platform/config/problem.js";
import type { KeyPath } from "../../platform/config/yaml-file.js";
import { GatewayError } from "../../platform/errors.js";
import type { PromptTest } from "./test-file.js";

/** What a test names that the library does not have. */
export function findBrokenReferences(test: PromptTest, library: Library): Problem[] {
  const problems: Problem[] = [];
  const report = (path: KeyPath, message: string, remedy: string) =>
    problems.push(test.problemAt(path, "test-reference", message, remedy));
  const attempt = <Found>(path: KeyPath, find: () => Found) => {
    try {
      return find();
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      const [message = "", ...remedy] = error.message.split(/(?<=\.) /);
      report(path, message, remedy.join(" "));
      return undefined;
    }
  };

  for (const [index, { evaluator }] of test.checks.entries())
    if (evaluator) attempt(["checks", index, "evaluator"], () => findTask(library, evaluator));
  const task = attempt(["task"], () => findTask(library, test.task));
  if (!task) return problems;
  attempt(["config"], () => chooseConfig(task, test.config, true));
  attempt(["variant"], () => chooseVariant(task, test.variant, undefined));
  if (test.attachments.length > 0 && !task.frontMatter.attachments)
    report(["attachments"], `${task.key} takes no attachments.`, `Add "attachments: true" to ${task.file}.`);
  return problems;
}
