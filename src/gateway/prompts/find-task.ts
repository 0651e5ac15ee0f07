import { closest } from "fastest-levenshtein";
import { GatewayError } from "../../platform/errors.js";
import { isActive, type Library } from "./library.js";
import type { Task } from "./template.js";

export const TASK_KEY = /^[a-z][a-z0-9]*\.[a-z0-9_]+\.v\d+(\.\d+)?$/;

/** Finds a task in any status. Only tasks that pass `isVisible` are suggested in its place. */
export function findTask(library: Library, key: string, isVisible: (task: Task) => boolean = () => true): Task {
  const task = library.byKey.get(key);
  if (task) return task;
  const keys = library.tasks.filter((candidate) => isActive(candidate) && isVisible(candidate)).map(({ key }) => key);
  const suggestion = keys.length > 0 ? closest(key.slice(0, 200), keys) : undefined;
  // Text that is not shaped like a key could be anything, so it is not repeated.
  const cause = TASK_KEY.test(key) ? `There is no task "${key}".` : "A task key has the form domain.verb.v1.";
  const remedy = suggestion ? `Did you mean "${suggestion}"?` : "GET /llm/tasks lists the tasks.";
  throw new GatewayError("PROMPT_NOT_FOUND", `${cause} ${remedy}`, { suggestion });
}
