import type { Command } from "commander";
import { readFolder } from "../../gateway/snapshot/read-folder.js";
import { type FolderOptions, loadEnvironment, withDirAndJson } from "../folder.js";
import { readStdin } from "../input.js";
import { printData, table } from "../output.js";

export function define(command: Command): void {
  withDirAndJson(command)
    .option("--task <key>", "apply that task's policy")
    .option("--explain", "also list each finding with its type, score and reason")
    .action(redact);
}

async function redact(options: FolderOptions & { task?: string; explain?: boolean }): Promise<void> {
  loadEnvironment(options.dir);
  const { compilePolicy } = await import("../../gateway/policy/policy.js");
  const redaction = compilePolicy(readFolder(options.dir)).redactor.begin({ taskKey: options.task });
  const text = await redaction.text(await readStdin());
  const findings = options.explain ? redaction.explain() : undefined;
  if (!options.json) process.stdout.write(text);
  if (!options.json && !findings) return;
  printData(options, { text, redactions: redaction.counts(), findings }, () => {
    const rows = (findings ?? []).map(({ token, value, type, score, reason }) => [
      token,
      value,
      type,
      score.toFixed(2),
      reason,
    ]);
    return `${text.endsWith("\n") ? "" : "\n"}\n${table(["TOKEN", "VALUE", "TYPE", "SCORE", "REASON"], rows, "Nothing was found.")}`;
  });
}
