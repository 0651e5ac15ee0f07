import { formatFinding } from "../governance/lint/finding.js";
import { withHiddenNamed } from "../governance/lint/hidden-characters.js";
import { unifiedDiff } from "../governance/review/changes.js";
import { outlineText } from "../governance/review/outline.js";
import type { Assessment, Proposal } from "../governance/review/proposal-schema.js";
import { table } from "./output.js";

export function statusLine({ id, status, missing, needs }: Proposal): string {
  if (status === "open") return `Proposal ${id} awaits ${missing.join(" and ")}.`;
  return needs.length === 0 ? `Proposal ${id} changes no wording that needs approval.` : `Proposal ${id} is ${status}.`;
}

export function assessmentSummary({ changes, unapproved, tasks, findings }: Assessment): string[] {
  const verb = (before: string | null, after: string | null) =>
    before === null ? "add" : after === null ? "remove" : "edit";
  return [
    ...changes.map(({ path, before, after }) => `  ${verb(before, after).padEnd(8)}${path}`),
    ...unapproved.map(({ path }) => `  approve ${path}`),
    `Tasks affected: ${[...new Set(tasks.map(({ task_key }) => task_key))].join(", ") || "none"}`,
    ...findings.map(formatFinding),
  ];
}

export function testsLine({ tests }: Proposal): string {
  if (!tests) return "Tests: none cover these tasks.";
  return `Tests: ${tests.passed} passed, ${tests.failed} failed, ${tests.error} in error, ${tests.not_run} not run.`;
}

/** Everything that an approval would cover. With `isFull`, each prompt is shown whole and not as a diff. */
export function proposalText(proposal: Proposal, isFull: boolean): string {
  const { proposer, created_at, message, changes, unapproved, tasks, tests, decisions } = proposal;
  const failures = tests?.results.filter(({ status }) => status === "failed" || status === "error") ?? [];
  return [
    [
      statusLine(proposal),
      `By ${proposer} at ${created_at}${message && `: ${message}`}`,
      ...assessmentSummary(proposal),
    ].join("\n"),
    ...changes.map(({ diff, reading_grade: { after } }) => `${diff}${after === null ? "" : `Reading grade: ${after}`}`),
    ...unapproved.map(
      ({ path, text }) => `=== ${path}, not yet approved\n${text ?? "It has been removed or archived."}`,
    ),
    ...tasks.flatMap((task) => promptText(task, isFull)),
    [testsLine(proposal), ...failures.map(({ test, message }) => `  ${test}: ${message}`)].join("\n"),
    table(
      ["REVIEWER", "ROLE", "VERDICT", "TIME", "COMMENT"],
      decisions.map(({ reviewer, role, verdict, time, comment }) => [
        reviewer,
        role,
        verdict,
        time,
        withHiddenNamed(comment),
      ]),
      "Nobody has decided yet.",
    ),
  ]
    .map((block) => withHiddenNamed(block).trimEnd())
    .join("\n\n");
}

function promptText(
  { task_key, variant, style_tokens, before, after }: Assessment["tasks"][number],
  isFull: boolean,
): string[] {
  const title = `=== The prompt of ${task_key}, variant ${variant}${style_tokens.length > 0 ? `, with ${style_tokens.join(", ")}` : ""}`;
  const [was, now] = [before, after].map((outline) => outline && outlineText(outline));
  if (was === now) return isFull ? [`${title}\n${now}`] : [];
  if (isFull) return [`${title}, before\n${was ?? "None."}`, `${title}, after\n${now ?? "None."}`];
  return [`${title}\n${unifiedDiff(task_key, was ?? null, now ?? null).replace(/^(.*\n){2}/, "")}`];
}
