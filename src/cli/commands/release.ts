import type { Command } from "commander";
import { LoadError } from "../../platform/config/problem.js";
import { type FolderOptions, verifyFolder, withDirAndJson } from "../folder.js";
import { printData } from "../output.js";

export function define(command: Command): void {
  withDirAndJson(command).option("--dry-run", "name the next tag without making it").action(release);
}

async function release(options: FolderOptions & { dryRun?: boolean }): Promise<void> {
  const { snapshot, problems } = await verifyFolder(options.dir);
  const { lintFiles } = await import("../../governance/lint/lint.js");
  const { planRelease, tagRelease } = await import("../../governance/releases/release.js");
  if (problems.length > 0) throw new LoadError(problems);
  const errors = lintFiles(snapshot.files, process.env, snapshot).findings.filter(
    ({ severity }) => severity === "error",
  );
  if (errors.length > 0) throw new LoadError(errors);

  const plan = planRelease(options.dir, snapshot);
  const { tag, reason } = plan;
  if (tag && !options.dryRun) tagRelease(options.dir, tag, reason, snapshot);
  printData(options, plan, () => {
    if (!tag) return reason;
    return options.dryRun
      ? `The next release is ${tag}. ${reason}`
      : `Tagged ${tag}. ${reason}\nShare it with: git push origin ${tag}`;
  });
}
