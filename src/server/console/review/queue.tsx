import { may } from "../../../gateway/auth/authorize.js";
import type { Caller } from "../../../gateway/auth/caller.js";
import { decisionRefusal } from "../../../governance/review/decisions.js";
import type { ProposalSummary } from "../../../governance/review/proposal-schema.js";
import { link } from "../links.js";
import { listOf, roleName } from "../ui/phrasing.js";
import { Badge, Card, Empty, Time } from "../ui/surfaces.js";
import { useVisit } from "../visit.js";
import { nameFiles } from "./file-names.js";

const CLOSED = {
  approved: { tone: "good", label: "Approved" },
  rejected: { tone: "bad", label: "Rejected" },
  outdated: { tone: "plain", label: "Out of date" },
} as const;

export function ProposalStatus({ proposal: { status, missing } }: { proposal: ProposalSummary }) {
  if (status !== "open") return <Badge tone={CLOSED[status].tone}>{CLOSED[status].label}</Badge>;
  return <Badge tone="warn">Needs {missing.length > 1 ? "both leads" : `the ${listOf(missing.map(roleName))}`}</Badge>;
}

export function Queue({
  open,
  closed,
  caller,
}: {
  open: ProposalSummary[];
  closed: ProposalSummary[];
  caller: Caller;
}) {
  const isMine = (proposal: ProposalSummary) => !decisionRefusal(proposal, caller, "approved");
  const oldestFirst = open.toReversed();
  return (
    <>
      {open.length === 0 && <NothingWaiting caller={caller} />}
      <Proposals title="Waiting for you" proposals={oldestFirst.filter(isMine)} />
      <Proposals title="Waiting for others" proposals={oldestFirst.filter((proposal) => !isMine(proposal))} />
      <Proposals title="Recently closed" proposals={closed} />
    </>
  );
}

function NothingWaiting({ caller }: { caller: Caller }) {
  return (
    <div class="card">
      <Empty icon="review" title="Nothing is waiting for review">
        <p>When someone proposes new wording, it appears here.</p>
        {may(caller, "propose") && <a href={link("/playground")}>Propose a change in the playground</a>}
        {useVisit().snapshot.keyring.isOpen && <KeysNeeded />}
      </Empty>
    </div>
  );
}

export function KeysNeeded() {
  return (
    <p class="muted">
      A proposal needs an author and two leads, each with a key. Make them with{" "}
      <code>tiergate keys create NAME --role ROLE</code>, as <code>author</code>, <code>tech_lead</code> and{" "}
      <code>clinical_lead</code>.
    </p>
  );
}

function Proposals({ title, proposals }: { title: string; proposals: ProposalSummary[] }) {
  if (proposals.length === 0) return null;
  return (
    <Card title={title}>
      <ul class="entries queue">
        {proposals.map((proposal) => (
          <li>
            <div>
              <h3>
                <a href={link(`/review/${proposal.id}`)}>{nameFiles(proposal.files)}</a>
              </h3>
              <p>{proposal.message}</p>
              <small>
                Asked by {proposal.proposer} on <Time iso={proposal.created_at} />
              </small>
            </div>
            <ProposalStatus proposal={proposal} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
