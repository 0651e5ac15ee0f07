import { GatewayError } from "../../platform/errors.js";
import { may } from "../auth/authorize.js";
import type { Caller } from "../auth/caller.js";
import { currentTasks, describeTask, matchesFilter, summariseTask, type TaskFilter } from "./describe.js";
import { findTask, isActive, type Library } from "./library.js";
import type { Switches } from "./switches.js";
import type { Task } from "./template.js";

/** The tasks as one caller may see them. With no caller, the active public ones. */
export function browseTasks(library: Library, switches: Pick<Switches, "find">, caller: Caller | undefined) {
  const isVisible = (task: Task) => {
    const isPublic = isActive(task) && task.frontMatter.visibility === "public";
    return isPublic || may(caller, isActive(task) ? "see_task" : "read_drafts", { task: task.pinnedKey });
  };
  const isDisabled = (task: Task) => switches.find(task) !== undefined;

  const find = (key: string): Task => {
    const task = findTask(library, key, isVisible);
    if (isVisible(task)) return task;
    if (!caller)
      throw new GatewayError("UNAUTHORIZED", "That task is not public. Send a key as `Authorization: Bearer KEY`.");
    throw new GatewayError("FORBIDDEN", `The key "${caller.name}" may not see ${task.pinnedKey}.`);
  };

  return {
    find,
    current: () => currentTasks(library).filter(isVisible),
    /** One entry for each key. Asking for drafts or archived versions finds those behind an active one too. */
    list: (filter: TaskFilter) =>
      (filter.status === "draft" || filter.status === "archived" ? library.tasks : currentTasks(library))
        .filter(isVisible)
        .map((task) => summariseTask(library, task, isDisabled(task)))
        .filter((summary) => matchesFilter(summary, filter)),
    describe(key: string) {
      const task = find(key);
      const detail = describeTask(library, task, isDisabled(task));
      const versions = detail.versions.filter(
        ({ status, task_key }) => status !== "draft" || may(caller, "read_drafts", { task: task_key }),
      );
      return { ...detail, versions };
    },
  };
}
