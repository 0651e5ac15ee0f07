import { relative, resolve, sep } from "node:path";
import { type Command, Option } from "commander";
import { describeDirectory } from "../../gateway/redaction/directory/summary.js";
import type { Finding } from "../../governance/lint/finding.js";
import { collectProblems, type Problem } from "../../platform/config/problem.js";
import { type FolderOptions, loadEnvironment, withDirAndJson } from "../folder.js";
import { printData } from "../output.js";

export function define(command: Command): void {
  withDirAndJson(command)
    .addOption(
      new Option("--format <format>", "how to print findings").choices(["text", "json", "github"]).default("text"),
    )
    .action(lint);
}

async function lint({ dir, json, format }: FolderOptions & { format: string }): Promise<void> {
  const env = loadEnvironment(dir);
  const { readFolder } = await import("../../gateway/snapshot/read-folder.js");
  const { lintFiles } = await import("../../governance/lint/lint.js");
  const { asError, formatFinding } = await import("../../governance/lint/finding.js");

  const unreadable: Problem[] = [];
  const files = collectProblems(unreadable, () => readFolder(dir));
  const { findings, snapshot } = files ? lintFiles(files, env) : { findings: unreadable.map(asError) };
  const directory = snapshot?.policy.directory?.summary;
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const warnings = findings.length - errors;
  const count = (number: number, noun: string) => `${number} ${noun}${number === 1 ? "" : "s"}`;
  printData({ json: json || format === "json" }, { findings, errors, warnings, directory }, () =>
    [
      ...findings.map((finding) => (format === "github" ? annotation(dir, finding) : formatFinding(finding))),
      ...(directory ? [describeDirectory(directory)] : []),
      findings.length === 0 ? "No problems." : `${count(errors, "error")}, ${count(warnings, "warning")}.`,
    ].join("\n"),
  );
  if (errors > 0) process.exitCode = 1;
}

/** A GitHub Actions workflow command. Its path is from the checkout's root, and no text can begin another command. */
function annotation(dir: string, { file, line, severity, rule, message, remedy }: Finding): string {
  const path = relative(process.env.GITHUB_WORKSPACE ?? ".", resolve(dir, file)).replaceAll(sep, "/");
  const text = `${message} ${remedy}`.replace(/[%\r\n]/g, encodeURIComponent);
  return `::${severity} file=${path.replace(/[%\r\n:,]/g, encodeURIComponent)},line=${line},title=${rule}::${text}`;
}
