import type { Command } from "commander";
import { readFolder } from "../../gateway/snapshot/read-folder.js";
import { type FolderOptions, loadEnvironment, withDirAndJson } from "../folder.js";
import { readStdin } from "../input.js";
import { printData } from "../output.js";

export function define(command: Command): void {
  withDirAndJson(command).option("--task <key>", "apply that task's policy").action(redact);
}

async function redact(options: FolderOptions & { task?: string }): Promise<void> {
  loadEnvironment(options.dir);
  const { compilePolicy } = await import("../../gateway/policy/policy.js");
  const redaction = compilePolicy(readFolder(options.dir)).redactor.begin({ taskKey: options.task });
  const text = await redaction.text(await readStdin());
  if (options.json) printData(options, { text, redactions: redaction.counts() }, () => text);
  else process.stdout.write(text);
}
