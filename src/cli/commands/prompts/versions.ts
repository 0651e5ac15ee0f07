import type { Command } from "commander";
import { LoadError } from "../../../platform/config/problem.js";
import { type FolderOptions, loadEnvironment, withDirAndJson } from "../../folder.js";
import { printData } from "../../output.js";

export function defineVersionCommands(prompts: Command): void {
  withDirAndJson(prompts.command("draft <key>").description("copy the newest version to the next, as a draft"))
    .option("--major", "begin the next major version, for a change that breaks callers")
    .action(draft);
  withDirAndJson(prompts.command("publish [key]").description("make a draft active, and record its hash in the lock"))
    .option("--all", "record every active version that the lock lacks, and leave drafts alone")
    .action(publish);
}

async function draft(key: string, options: FolderOptions & { major?: boolean }): Promise<void> {
  const { changeFolder, openFolder } = await import("../../../governance/authoring/change-folder.js");
  const { draftNextVersion } = await import("../../../governance/releases/versions.js");
  const folder = openFolder(options.dir, loadEnvironment(options.dir));
  const { text, ...made } = draftNextVersion(folder.snapshot, key, options.major ? "major" : "minor");
  changeFolder(folder, new Map([[made.file, text]]));
  printData(options, made, () => `Wrote ${made.file}. Edit it, then run: tiergate prompts publish ${made.id}`);
}

async function publish(
  key: string | undefined,
  options: FolderOptions & { all?: boolean },
  command: Command,
): Promise<void> {
  if ((key === undefined) === !options.all) command.error("error: give either a key or --all");
  const { changeFolder, openFolder } = await import("../../../governance/authoring/change-folder.js");
  const { lintFiles } = await import("../../../governance/lint/lint.js");
  const { sourcesOf } = await import("../../../governance/releases/lock.js");
  const { awaitingPublication, publishVersions } = await import("../../../governance/releases/versions.js");
  const folder = openFolder(options.dir, loadEnvironment(options.dir));
  const { snapshot } = folder;
  const templates = awaitingPublication(snapshot, key);
  const changes = publishVersions(snapshot, templates);

  // A published version cannot be edited, so it is linted first.
  const sources = new Set(templates.flatMap((template) => [...sourcesOf(template).keys()]));
  const errors = lintFiles(snapshot.files, folder.env, snapshot).findings.filter(
    ({ severity, rule, file }) => severity === "error" && rule !== "unpublished" && sources.has(file),
  );
  if (errors.length > 0) throw new LoadError(errors);
  if (templates.length > 0) changeFolder(folder, new Map(Object.entries(changes)));
  const published = templates.map(({ id, version, file }) => ({ id, version, file }));
  printData(
    options,
    { published },
    () =>
      published.map(({ id, version }) => `Published ${id} ${version}.`).join("\n") ||
      "Every active version is in the lock.",
  );
}
