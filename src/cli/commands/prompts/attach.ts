import type { Command } from "commander";
import { findSnippetVersions, versionToEdit } from "../../../gateway/prompts/find-template.js";
import { type FolderOptions, withDirAndJson } from "../../folder.js";
import { wholeNumber } from "../../options.js";
import { printError } from "../../output.js";
import { folderOf, reportEdit } from "./editing.js";

export function defineAttachCommands(prompts: Command): void {
  const define = (name: string, description: string) =>
    withDirAndJson(prompts.command(name).description(description))
      .argument("<snippet>", "a welfare snippet's id or style token")
      .argument("<tasks>", 'a task key or a pattern, such as "roster.*"');
  define("attach", "add a welfare snippet to every call of some tasks")
    .option("--priority <number>", "a lower one comes first (default: 100)", wholeNumber(-1_000_000, 1_000_000))
    .action(attach);
  define("detach", "take that attachment away").action(detach);
}

async function attach(name: string, pattern: string, options: FolderOptions & { priority?: number }, command: Command) {
  const { matchesTask, taskPatternSchema } = await import("../../../platform/config/task-pattern.js");
  const [issue] = taskPatternSchema.safeParse(pattern).error?.issues ?? [];
  if (issue) command.error(`error: ${issue.message}`);
  const edits = await import("../../../governance/authoring/attach.js");
  const folder = await folderOf(options);
  const { library } = folder.snapshot;
  const snippet = versionToEdit(findSnippetVersions(library, name));
  const changed = edits.attach(folder, snippet, pattern, options.priority);
  if (!library.tasks.some((task) => matchesTask(pattern, task.pinnedKey))) {
    printError(`Warning: no task matches "${pattern}" yet.`);
  }
  reportEdit(options, snippet, changed, `Attached to ${pattern}:`);
}

async function detach(name: string, pattern: string, options: FolderOptions): Promise<void> {
  const edits = await import("../../../governance/authoring/attach.js");
  const folder = await folderOf(options);
  const snippet = versionToEdit(findSnippetVersions(folder.snapshot.library, name));
  reportEdit(options, snippet, edits.detach(folder, snippet, pattern), `Detached from ${pattern}:`);
}
