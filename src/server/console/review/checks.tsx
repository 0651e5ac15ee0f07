import type { Child, PropsWithChildren } from "hono/jsx";
import type { Finding } from "../../../governance/lint/finding.js";
import type { Proposal } from "../../../governance/review/proposal-schema.js";
import { PassCount } from "../tasks/test-results.js";
import { Badge, Card } from "../ui/surfaces.js";
import { nameFile } from "./file-names.js";
import type { Revision } from "./revisions.js";

export function Checks({ proposal: { findings, tests }, revisions }: { proposal: Proposal; revisions: Revision[] }) {
  const graded = revisions.filter(({ after }) => after.grade !== null);
  const hardest = Math.max(...graded.map(({ after }) => after.grade ?? 0));
  return (
    <Card title="Checks">
      <ul class="entries checks">
        <Findings title="Banned terms" findings={findings.filter(({ rule }) => rule === "banned-term")} />
        {graded.length > 0 && (
          <Check title="Reading level" verdict={<span class="tag">Grade {hardest}</span>}>
            {graded.map(({ path, before, after }) => (
              <small>
                {nameFile(path).name}: school grade {after.grade}
                {before.grade !== null && `, was ${before.grade}`}.
              </small>
            ))}
            <small>A lower grade is easier to read.</small>
          </Check>
        )}
        <Check title="Tests" verdict={tests ? <PassCount tally={tests} /> : <Badge tone="plain">None written</Badge>} />
        <Findings title="Other problems" findings={findings.filter(({ rule }) => rule !== "banned-term")} />
      </ul>
    </Card>
  );
}

function Check({ title, verdict, children }: PropsWithChildren<{ title: string; verdict: Child }>) {
  return (
    <li>
      <span>{title}</span>
      {verdict}
      {children}
    </li>
  );
}

function Findings({ title, findings }: { title: string; findings: Finding[] }) {
  const tone = findings.some(({ severity }) => severity === "error") ? "bad" : findings.length > 0 ? "warn" : "good";
  return (
    <Check title={title} verdict={<Badge tone={tone}>{findings.length || "None"} found</Badge>}>
      {findings.map(({ file, message, remedy }) => (
        <small>{`${nameFile(file).name}: ${message} ${remedy}`}</small>
      ))}
    </Check>
  );
}
