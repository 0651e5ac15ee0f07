import { nameOf } from "../../../gateway/prompts/find-template.js";
import type { AnyTemplate } from "../../../gateway/prompts/template.js";
import type { Changed } from "../../../governance/authoring/change-folder.js";
import { formatProblem } from "../../../platform/config/problem.js";
import { type FolderOptions, loadEnvironment } from "../../folder.js";
import { printData, printError } from "../../output.js";

export async function folderOf({ dir }: FolderOptions) {
  const { openFolder } = await import("../../../governance/authoring/change-folder.js");
  return openFolder(dir, loadEnvironment(dir));
}

export function summaryOf(template: AnyTemplate) {
  const { id, version, file, frontMatter } = template;
  return {
    task_key: template.tier === "situation" ? template.key : null,
    id,
    version,
    status: frontMatter.status,
    file,
  };
}

/** Names the version and file that an edit went to, since a key can cover several. */
export function reportEdit(options: FolderOptions, template: AnyTemplate, changed: Changed, what: string): void {
  const edited = changed.snapshot.library.templates.find(({ file }) => file === template.file) ?? template;
  for (const warning of changed.warnings) printError(`Warning: ${formatProblem(warning)}`);
  printData(options, summaryOf(edited), () => `${what} ${nameOf(edited)} (${edited.file}).`);
}
