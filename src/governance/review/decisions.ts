import { authorize, may } from "../../gateway/auth/authorize.js";
import type { Caller } from "../../gateway/auth/caller.js";
import { LEADS, type Lead } from "../../platform/config/gateway-config.js";
import { GatewayError } from "../../platform/errors.js";
import { type Approval, signApproval } from "../approvals/approval.js";
import { signingKey } from "../approvals/signing.js";
import { audited } from "../audit/audit-log.js";
import { type DecisionRequest, type Proposal, type ProposalSummary, proposalSummarySchema } from "./proposal-schema.js";
import { findProposalRow, getProposal, proposalOf, type ReviewServices, tasksIn, wholeLibrary } from "./proposals.js";

export type Verdict = "approved" | "rejected";

/** Why this caller may not give this verdict now, or undefined if they may. */
export function decisionRefusal(proposal: ProposalSummary, caller: Caller, verdict: Verdict): GatewayError | undefined {
  const { status, proposer, decisions, missing } = proposal;
  const forbidden = (message: string) => new GatewayError("FORBIDDEN", message);
  if (!may(caller, "review"))
    return forbidden("Only a tech_lead or a clinical_lead decides. An admin is no substitute.");
  if (status === "approved" || status === "rejected")
    return new GatewayError("CONFLICT", `This proposal is already ${status}.`);
  if (verdict === "rejected") return undefined;
  if (status === "outdated") {
    return new GatewayError(
      "CONFLICT",
      "The live prompts have changed since this was proposed. Its author must propose it again.",
    );
  }
  const waiting = `It needs ${missing.join(" and ")}, from ${missing.length > 1 ? "other keys" : "another key"}.`;
  if (caller.name === proposer) return forbidden(`You proposed this, so you cannot approve it. ${waiting}`);
  if (decisions.some(({ reviewer }) => reviewer === caller.name))
    return forbidden(`You have already approved this. ${waiting}`);
  return missing.some((role) => caller.roles.includes(role))
    ? undefined
    : forbidden(`Your role's approval is not missing. ${waiting}`);
}

/** One rejection closes a proposal. An approval is signed, and counts once it is in the folder. */
export async function decideProposal(
  gateway: ReviewServices,
  caller: Caller,
  id: string,
  verdict: Verdict,
  request: DecisionRequest,
): Promise<Proposal> {
  authorize(caller, "review", wholeLibrary(gateway.live.current()));
  const { content_hash, comment } = request;
  if (verdict === "rejected" && comment === "")
    throw new GatewayError("INVALID_REQUEST", "A rejection needs a comment, so that the author knows what to change.");

  await audited(gateway.store, async (transaction) => {
    const row = await findProposalRow(transaction, id);
    const proposal = proposalOf(row, gateway.live.current());
    authorize(caller, "review", tasksIn(proposal));
    const refusal = decisionRefusal(proposal, caller, verdict);
    if (refusal) throw refusal;
    if (content_hash !== proposal.content_hash) {
      throw new GatewayError(
        "CONFLICT",
        "That is not the content hash of this proposal. Read it again before you decide.",
      );
    }
    const role = chooseRole(caller, verdict === "approved" ? proposal.missing : LEADS, request.role);
    const decision = { reviewer: caller.name, role, verdict, comment, time: new Date().toISOString() };
    const missing = proposal.missing.filter((lead) => verdict === "rejected" || lead !== role);
    const status = verdict === "approved" && missing.length > 0 ? "open" : verdict;
    const summary = proposalSummarySchema.parse({
      ...proposal,
      status,
      missing,
      decisions: [...proposal.decisions, decision],
    });
    const { proposer, covers } = proposal;
    const statement = {
      proposal: id,
      proposer,
      reviewer: caller.name,
      role,
      time: decision.time,
      content_hash,
      covers,
    };
    const approvals: Approval[] =
      verdict === "approved" ? [...JSON.parse(row.approvals), signApproval(statement, signingKey(gateway.env))] : [];
    await transaction
      .updateTable("proposals")
      .set({ status, summary: JSON.stringify(summary), approvals: JSON.stringify(approvals) })
      .where("id", "=", id)
      .execute();
    return { action: verdict, actor: caller.name, details: { proposal: id, content_hash, role, comment } };
  });
  return getProposal(gateway, caller, id);
}

function chooseRole(caller: Caller, open: readonly Lead[], asked: Lead | undefined): Lead {
  const held = open.filter((role) => caller.roles.includes(role));
  const role = held.find((candidate) => asked === undefined || candidate === asked);
  if (role) return role;
  throw new GatewayError("FORBIDDEN", `The key "${caller.name}" can decide this only as ${held.join(" or ")}.`);
}
