import { isActive } from "../../../gateway/prompts/library.js";
import type { Task } from "../../../gateway/prompts/template.js";
import type { Snapshot } from "../../../gateway/snapshot/snapshot.js";

/** Why the console may not send this version to a model, or undefined if it may. */
export function whyUnapproved(task: Task, { config }: Snapshot): string | undefined {
  return config.governance.enforce && !isActive(task)
    ? "Only approved, active wording runs on this gateway, so this version can be previewed but not run."
    : undefined;
}
