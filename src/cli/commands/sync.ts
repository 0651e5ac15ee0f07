import type { Command } from "commander";
import type { LivePrompts } from "../../governance/review/live-prompts.js";
import type { Assessment, Proposal } from "../../governance/review/proposal-schema.js";
import { type FolderOptions, loadEnvironment, withDirAndJson } from "../folder.js";
import { printData, printError } from "../output.js";
import { callGateway, gatewayUrl, type RemoteOptions, withRemote } from "../remote.js";

type SyncOptions = FolderOptions & RemoteOptions;

export function define(command: Command): void {
  withRemote(withDirAndJson(command.command("push").description("send this folder's changes as a proposal")))
    .option("-m, --message <text>", "why the change is wanted")
    .option("--dry-run", "show what would be proposed")
    .action(push);
  withRemote(
    withDirAndJson(command.command("pull").description("fetch live prompts and approvals, keeping local edits")),
  )
    .option("--proposal <id>", "also fetch the changes of this approved proposal")
    .action(pull);
}

async function push(options: SyncOptions & { message?: string; dryRun?: boolean }): Promise<void> {
  loadEnvironment(options.dir);
  const live = await callGateway<LivePrompts>(options, "/llm/prompts");
  const { assertUpToDate, localChanges, recordSyncedFiles } = await import("../../governance/review/sync-folder.js");
  const { assessmentSummary, statusLine, testsLine } = await import("../proposal-text.js");
  for (const path of assertUpToDate(options.dir, gatewayUrl(options), live)) {
    printError(`${path} was never synced here. Check that your copy undoes nobody's change to it.`);
  }
  const request = { message: options.message, changes: localChanges(options.dir, live) };

  const assessment = await callGateway<Assessment>(options, "/llm/proposal-preview", request);
  if (assessment.changes.length + assessment.unapproved.length === 0) {
    return printData(options, assessment, () => "There is nothing to propose: these prompts are live and approved.");
  }
  if (options.dryRun) {
    const needs = `It would need ${assessment.needs.join(" and ") || "no approval"}. Nothing was proposed.`;
    return printData(options, assessment, () => [...assessmentSummary(assessment), needs].join("\n"));
  }
  const proposal = await callGateway<Proposal>(options, "/llm/proposals", request);
  recordSyncedFiles(options.dir, gatewayUrl(options), live);
  printData(options, proposal, () =>
    [
      ...assessmentSummary(proposal),
      testsLine(proposal),
      `${statusLine(proposal)} Read it with: tiergate review show ${proposal.id}`,
    ].join("\n"),
  );
}

async function pull(options: SyncOptions & { proposal?: string }): Promise<void> {
  loadEnvironment(options.dir);
  const live = await callGateway<LivePrompts>(options, "/llm/prompts");
  const proposal = options.proposal
    ? await callGateway<Proposal>(options, `/llm/proposals/${encodeURIComponent(options.proposal)}`)
    : undefined;
  const { pullInto } = await import("../../governance/review/sync-folder.js");
  const pulled = pullInto(options.dir, gatewayUrl(options), live, proposal);
  printData(options, pulled, () =>
    [
      ...pulled.written.map((path) => `  wrote   ${path}`),
      ...pulled.removed.map((path) => `  removed ${path}`),
      ...pulled.kept.map((path) => `  kept    ${path} (a local edit)`),
      pulled.warning ??
        (pulled.written.length + pulled.removed.length > 0
          ? "Check the folder with `tiergate verify`, then commit it."
          : "There was nothing to fetch."),
    ].join("\n"),
  );
}
