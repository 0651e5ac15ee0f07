import type { PolicyConfig } from "../../platform/config/policy-config.js";
import { matchingPatterns } from "../../platform/config/task-pattern.js";
import type { Action } from "../redaction/pii-types.js";
import type { Report } from "./rules.js";

type Actions = Readonly<Record<string, Action>>;

/** Gives the look-up from a task to its actions, and reports types that do not exist. */
export function compileActions(
  { actions, tasks }: PolicyConfig["pii"],
  types: ReadonlySet<string>,
  report: Report,
): (taskKey: string | undefined) => Actions {
  function checkTypes(path: string[], table: Actions): void {
    for (const type of Object.keys(table).filter((name) => !types.has(name))) {
      report([...path, type], `There is no type "${type}".`, `Use one of ${[...types].join(", ")}.`);
    }
  }
  checkTypes(["pii", "actions"], actions);
  for (const [pattern, table] of Object.entries(tasks)) checkTypes(["pii", "tasks", pattern], table);

  const patterns = Object.keys(tasks);
  return (taskKey) => {
    if (taskKey === undefined || patterns.length === 0) return actions;
    const broadestFirst = matchingPatterns(patterns, taskKey).reverse();
    return Object.assign({}, actions, ...broadestFirst.map((pattern) => tasks[pattern]));
  };
}

export function maskInsteadOfBlock(actions: Actions): Actions {
  return Object.fromEntries(
    Object.entries(actions).map(([type, action]) => [type, action === "block" ? "mask" : action]),
  );
}
