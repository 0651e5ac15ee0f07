import { z } from "zod";
import type { Caller } from "../../../gateway/auth/caller.js";
import { decideProposal } from "../../../governance/review/decisions.js";
import { decisionRequestSchema, type Proposal } from "../../../governance/review/proposal-schema.js";
import { getProposal, listProposals } from "../../../governance/review/proposals.js";
import { ERROR_STATUS, GatewayError } from "../../../platform/errors.js";
import { parseInput } from "../../../platform/parse-input.js";
import { queryParameters } from "../../http/route.js";
import { link } from "../links.js";
import { catchRefusal, page } from "../page.js";
import type { View } from "../respond.js";
import { TestResults } from "../tasks/test-results.js";
import { WithHiddenShown } from "../ui/prompt-view.js";
import { Card, Notice, Time } from "../ui/surfaces.js";
import type { Visit } from "../visit.js";
import { AffectedTasks } from "./affected.js";
import { Changes, FirstApprovals } from "./changes.js";
import { Checks } from "./checks.js";
import { Approvals, Decision } from "./decision.js";
import { nameFiles } from "./file-names.js";
import { ProposalStatus, Queue } from "./queue.js";
import { revisionsOf } from "./revisions.js";

const querySchema = z.object({ from: z.coerce.number().int().min(0).default(0) });
const formSchema = decisionRequestSchema.extend({ verdict: z.enum(["approved", "rejected"]) }).strip();

export const reviewPages = [
  page({ path: "/review", access: "read_drafts" }, async ({ gateway, caller }) => {
    const [open, recent] = await Promise.all([
      listProposals(gateway, caller, { status: "open", limit: 1000 }),
      listProposals(gateway, caller, { limit: 30 }),
    ]);
    return {
      title: "Review",
      lead: "Proposed changes to what a model is told. A proposal by itself changes nothing.",
      body: <Queue open={open} closed={recent.filter(({ status }) => status !== "open")} caller={caller} />,
    };
  }),

  page({ path: "/review/:id", access: "read_drafts" }, (visit) => proposalView(visit)),

  page({ method: "post", path: "/review/:id", access: "review" }, async (visit) => {
    const { context, gateway, caller, form, param } = visit;
    const decided = await catchRefusal(() => {
      const { verdict, ...request } = parseInput(formSchema, Object.fromEntries(form));
      return decideProposal(gateway, caller, param("id"), verdict, request);
    });
    if (!(decided instanceof GatewayError)) return context.redirect(`${link(`/review/${decided.id}`)}#main`, 303);
    return { ...(await proposalView(visit, decided)), status: ERROR_STATUS[decided.code] };
  }),
];

async function proposalView(visit: Visit<Caller>, failure?: GatewayError): Promise<View> {
  const { context, gateway, snapshot, caller, param } = visit;
  const { from } = parseInput(querySchema, queryParameters(context));
  const proposal = await getProposal(gateway, caller, param("id"));
  const revisions = revisionsOf(proposal, snapshot);
  return {
    title: nameFiles(proposal.files),
    parent: { label: "Review", href: link("/review") },
    lead: (
      <>
        Asked by <strong>{proposal.proposer}</strong> on <Time iso={proposal.created_at} />.
      </>
    ),
    actions: <ProposalStatus proposal={proposal} />,
    body: (
      <>
        <WhatNext proposal={proposal} caller={caller} />
        <div class="columns with-aside">
          <div class="stack">
            <Card title="Why">
              <p class="text">
                <WithHiddenShown text={proposal.message || "No reason was given."} />
              </p>
            </Card>
            <Changes revisions={revisions} />
            <FirstApprovals unapproved={proposal.unapproved} />
            <AffectedTasks proposal={proposal} from={from} />
            {proposal.tests && (
              <Card title="Test results" note="Made-up cases, tried on the new wording.">
                <TestResults results={proposal.tests.results} />
              </Card>
            )}
          </div>
          <div class="stack">
            <Checks proposal={proposal} revisions={revisions} />
            <Approvals proposal={proposal} />
            <Decision proposal={proposal} caller={caller} failure={failure} />
          </div>
        </div>
      </>
    ),
  };
}

function WhatNext({ proposal: { id, status, decisions }, caller }: { proposal: Proposal; caller: Caller }) {
  switch (status) {
    case "open":
      return decisions.some(({ reviewer }) => reviewer === caller.name) ? (
        <Notice tone="good" title="Your approval is recorded">
          There is nothing more for you to do.
        </Notice>
      ) : null;
    case "approved":
      return (
        <Notice tone="good" title="This has every approval that it needs">
          Reviewers have nothing more to do. It goes live when a developer runs{" "}
          <code>tiergate sync pull --proposal {id}</code> and merges the result.
        </Notice>
      );
    case "rejected":
      return (
        <Notice tone="bad" title="This was rejected">
          Its author can read the comment under Approvals, and propose again.
        </Notice>
      );
    case "outdated":
      return (
        <Notice tone="warn" title="This is out of date">
          The wording in use has changed since it was proposed. Its author must propose it again.
        </Notice>
      );
  }
}
