import type { Caller } from "../../../gateway/auth/caller.js";
import { decisionRefusal } from "../../../governance/review/decisions.js";
import type { ProposalSummary } from "../../../governance/review/proposal-schema.js";
import type { GatewayError } from "../../../platform/errors.js";
import { link } from "../links.js";
import { Form, TextArea } from "../ui/forms.js";
import { Icon } from "../ui/icon.js";
import { roleName, sentenceCase, withRolesNamed } from "../ui/phrasing.js";
import { WithHiddenShown } from "../ui/prompt-view.js";
import { Badge, Card, Notice, Time } from "../ui/surfaces.js";
import { useVisit } from "../visit.js";

export function Approvals({ proposal: { decisions, missing, needs, status } }: { proposal: ProposalSummary }) {
  const awaited = missing.filter((role) => !decisions.some((decision) => decision.role === role));
  return (
    <Card title="Approvals" note={needs.length === 0 && "This gateway asks for none for a change of this kind."}>
      <ul class="entries checks">
        {decisions.map(({ role, reviewer, verdict, time, comment }) => (
          <li>
            <span>{sentenceCase(roleName(role))}</span>
            <Badge tone={verdict === "approved" ? "good" : "bad"}>{sentenceCase(verdict)}</Badge>
            <small>
              {reviewer}, <Time iso={time} />
            </small>
            {comment && (
              <blockquote class="text">
                <WithHiddenShown text={comment} />
              </blockquote>
            )}
          </li>
        ))}
        {awaited.map((role) => (
          <li>
            <span>{sentenceCase(roleName(role))}</span>
            {status === "open" ? <Badge tone="warn">Still needed</Badge> : <Badge tone="plain">Not given</Badge>}
          </li>
        ))}
      </ul>
    </Card>
  );
}

interface DecisionProps {
  proposal: ProposalSummary;
  caller: Caller;
  /** Why the decision just sent was not recorded. */
  failure?: GatewayError;
}

/** The form carries the hash of the content on this page, and the decision is refused for any other. */
export function Decision({ proposal, caller, failure }: DecisionProps) {
  const { form } = useVisit();
  const mayNotApprove = decisionRefusal(proposal, caller, "approved");
  const mayReject = !decisionRefusal(proposal, caller, "rejected");
  const isAboutComment = failure?.code === "INVALID_REQUEST" && mayReject;
  return (
    <div id="decision">
      <Card title="Your decision" note={mayNotApprove && withRolesNamed(mayNotApprove.message)}>
        {failure && !isAboutComment && (
          <Notice tone="bad" title="Your decision was not recorded">
            {failure.code === "UNAVAILABLE" && "Please pass this on to whoever runs the gateway: "}
            {withRolesNamed(failure.message)}
          </Notice>
        )}
        {mayReject && (
          <Form class="stack" action={`${link(`/review/${proposal.id}`)}#decision`}>
            <input type="hidden" name="content_hash" value={proposal.content_hash} />
            <TextArea
              name="comment"
              label="Comment"
              hint="To reject, say what should change."
              value={form.get("comment")}
              error={isAboutComment ? failure.message : undefined}
            />
            <div class="row">
              {!mayNotApprove && (
                <button class="button primary" type="submit" name="verdict" value="approved">
                  <Icon name="check" />
                  Approve
                </button>
              )}
              <button class="button danger" type="submit" name="verdict" value="rejected">
                Reject
              </button>
            </div>
          </Form>
        )}
        <small>
          A decision covers exactly the wording on this page, whose fingerprint begins{" "}
          <code>{proposal.content_hash.slice(0, 12)}</code>. Any later edit needs a new one.
        </small>
      </Card>
    </div>
  );
}
