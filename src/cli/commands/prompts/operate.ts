import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { LOCAL_CALLER } from "../../../gateway/auth/caller.js";
import { findTaskVersions, servedVersion } from "../../../gateway/prompts/find-template.js";
import { LoadError } from "../../../platform/config/problem.js";
import { formatUsd } from "../../../platform/format.js";
import { compileFolder, type FolderOptions, withDirAndJson, withGateway, withStore } from "../../folder.js";
import { printData, printError, table } from "../../output.js";

export function defineOperateCommands(prompts: Command): void {
  withDirAndJson(prompts.command("variants <key>").description("compare the intended split with the observed one"))
    .option("--from <day>", "the first day, as YYYY-MM-DD (default: 29 days before the last)")
    .option("--to <day>", "the last day (default: today)")
    .action(variants);
  withDirAndJson(prompts.command("disable <key>").description("switch a task off at once, on every gateway"))
    .option("--reason <text>", "why, for the audit log")
    .action((key: string, options: FolderOptions & { reason?: string }) => setDisabled(key, true, options));
  withDirAndJson(prompts.command("enable <key>").description("switch it on again")).action(
    (key: string, options: FolderOptions) => setDisabled(key, false, options),
  );
}

async function variants(key: string, options: FolderOptions & { from?: string; to?: string }, command: Command) {
  const { usageQuerySchema } = await import("../../../gateway/calls/usage.js");
  const { variantSplit } = await import("../../../gateway/calls/variant-split.js");
  const range = { from: options.from, to: options.to };
  if (!usageQuerySchema.safeParse(range).success) command.error("error: write --from and --to as YYYY-MM-DD");
  const split = await withGateway(options.dir, ({ live, store }) => {
    const { library, clock } = live.current();
    return variantSplit(store, LOCAL_CALLER, servedVersion(findTaskVersions(library, key)), range, clock);
  });
  const rows = split.variants.map((variant) => [
    variant.name,
    `${variant.intended_percent}%`,
    variant.observed_percent === null ? null : `${variant.observed_percent}%`,
    variant.calls,
    variant.errors,
    formatUsd(variant.cost_usd),
    variant.latency_ms?.p50,
    variant.latency_ms?.p95,
  ]);
  const headings = ["VARIANT", "INTENDED", "OBSERVED", "CALLS", "ERRORS", "COST", "P50_MS", "P95_MS"];
  printData(options, split, () => `${split.task_key}, ${split.from} to ${split.to}\n${table(headings, rows)}`);
}

async function setDisabled(
  key: string,
  disabled: boolean,
  options: FolderOptions & { reason?: string },
): Promise<void> {
  const { switchTask } = await import("../../../governance/authoring/switch-task.js");
  const snapshot = await compileFolder(options.dir).catch((error) => {
    if (!(error instanceof LoadError) || !existsSync(join(options.dir, "prompts"))) throw error;
    printError(`Warning: the folder does not load, so the key is taken as given.\n${error.message}`);
    return undefined;
  });
  await withStore(options.dir, (store) =>
    switchTask(store, snapshot?.library, { key, disabled, reason: options.reason }),
  );
  const text = `${disabled ? "Disabled" : "Enabled"} ${key}. A gateway that uses this store follows within a second.`;
  printData(options, { task_key: key, disabled }, () => text);
}
