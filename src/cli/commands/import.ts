import type { Command } from "commander";
import { formatProblem } from "../../platform/config/problem.js";
import { type FolderOptions, withDirAndJson } from "../folder.js";
import { printData } from "../output.js";
import { folderOf, summaryOf } from "./prompts/editing.js";

export function define(command: Command): void {
  withDirAndJson(command)
    .argument("<file>", "a Primitive, Prompting Press or Triform file, or a Sufleur folder")
    .option("--key <key>", "the task key to give it, such as roster.swap (default: made from its own name)")
    .action(run);
}

async function run(path: string, options: FolderOptions & { key?: string }): Promise<void> {
  const { importPrompt } = await import("../../governance/authoring/import/import-prompt.js");
  const { format, task, files, notes, ...imported } = importPrompt(await folderOf(options), path, options.key);
  const warnings = imported.warnings.map(formatProblem);
  const section = (heading: string, lines: readonly string[]) =>
    lines.length > 0 ? [`\n${heading}`, ...lines.map((line) => `  ${line}`)] : [];
  printData(options, { ...summaryOf(task), format, files, notes, warnings }, () =>
    [
      task.key,
      ...section(`Imported from ${format}, with status ${task.frontMatter.status}:`, files),
      ...section("Not carried over, or different here:", notes),
      ...section("Warnings:", warnings),
    ].join("\n"),
  );
}
