import { type Command, Option } from "commander";
import { withHiddenNamed } from "../../governance/lint/hidden-characters.js";
import type { Proposal, ProposalSummary } from "../../governance/review/proposal-schema.js";
import { type FolderOptions, withDirAndJson } from "../folder.js";
import { wholeNumber } from "../options.js";
import { printData, table } from "../output.js";
import { callGateway, type RemoteOptions, withRemote } from "../remote.js";

type ReviewOptions = FolderOptions & RemoteOptions;

export function define(command: Command): void {
  const subcommand = (usage: string, summary: string) =>
    withRemote(withDirAndJson(command.command(usage).description(summary)));
  subcommand("list", "list proposals, newest first")
    .addOption(new Option("--status <status>", "only these").choices(["open", "approved", "rejected", "outdated"]))
    .option("--limit <count>", "how many", wholeNumber(1, 1000), 100)
    .action(list);
  subcommand("show <id>", "read a proposal").option("--full", "show each prompt whole, before and after").action(show);
  for (const verb of ["approve", "reject"]) {
    subcommand(`${verb} <id>`, `${verb} a proposal under your own key`)
      .requiredOption("--hash <hash>", "the content hash that `review show` printed")
      .addOption(new Option("-m, --comment <text>", "your reasons").makeOptionMandatory(verb === "reject"))
      .addOption(new Option("--role <role>", "for a key that holds both").choices(["tech_lead", "clinical_lead"]))
      .action((id, options) => decide(verb, id, options));
  }
}

async function list(options: ReviewOptions & { status?: string; limit: number }): Promise<void> {
  const query = new URLSearchParams({ status: options.status ?? "", limit: String(options.limit) });
  const answer = await callGateway<{ proposals: ProposalSummary[] }>(options, `/llm/proposals?${query}`);
  const rows = answer.proposals.map(({ id, status, missing, proposer, created_at, message }) => [
    id,
    status,
    status === "open" ? missing.join(",") : null,
    proposer,
    created_at,
    withHiddenNamed(message.slice(0, 60)),
  ]);
  printData(options, answer, () =>
    table(["ID", "STATUS", "AWAITS", "BY", "TIME", "MESSAGE"], rows, "There are no such proposals."),
  );
}

async function show(id: string, options: ReviewOptions & { full?: boolean }): Promise<void> {
  const proposal = await callGateway<Proposal>(options, `/llm/proposals/${encodeURIComponent(id)}`);
  const { proposalText } = await import("../proposal-text.js");
  const next =
    proposal.status === "open"
      ? `\nTo approve exactly this: tiergate review approve ${id} --hash ${proposal.content_hash}`
      : "";
  printData(
    options,
    proposal,
    () => `${proposalText(proposal, options.full ?? false)}\n\nContent hash: ${proposal.content_hash}${next}`,
  );
}

async function decide(
  verb: string,
  id: string,
  options: ReviewOptions & { hash: string; comment?: string; role?: string },
): Promise<void> {
  const { hash: content_hash, comment, role } = options;
  const proposal = await callGateway<Proposal>(options, `/llm/proposals/${encodeURIComponent(id)}/${verb}`, {
    content_hash,
    comment,
    role,
  });
  const { statusLine } = await import("../proposal-text.js");
  const next = proposal.status === "approved" ? ` Fetch it with: tiergate sync pull --proposal ${id}` : "";
  printData(options, proposal, () => statusLine(proposal) + next);
}
