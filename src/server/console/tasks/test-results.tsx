import { may } from "../../../gateway/auth/authorize.js";
import type { Caller } from "../../../gateway/auth/caller.js";
import type { Task } from "../../../gateway/prompts/template.js";
import type { Outcome, RunSummary, Tally, TestResult } from "../../../governance/evals/test-run.js";
import { matchesTask } from "../../../platform/config/task-pattern.js";
import { formatUsd } from "../../../platform/format.js";
import { link } from "../links.js";
import { formatDuration } from "../ui/phrasing.js";
import { Redacted } from "../ui/prompt-view.js";
import { Badge, Disclosure, Time, type Tone } from "../ui/surfaces.js";
import { Table } from "../ui/table.js";

const OUTCOMES: Record<Outcome, { tone: Tone; label: string }> = {
  passed: { tone: "good", label: "Passed" },
  failed: { tone: "bad", label: "Failed" },
  error: { tone: "warn", label: "No verdict" },
  not_run: { tone: "plain", label: "Not run" },
};

export function PassCount({ tally: { passed, not_run, total } }: { tally: Tally }) {
  if (not_run === total) return <TestOutcome status="not_run" />;
  return <Badge tone={passed === total ? "good" : "bad"}>{`${passed} of ${total} passed`}</Badge>;
}

function TestOutcome({ status }: { status: Outcome }) {
  return <Badge tone={OUTCOMES[status].tone}>{OUTCOMES[status].label}</Badge>;
}

/** A run may cover many tasks and versions. A task's page shows its own, as far as the caller may read them. */
export function isShownFor({ key }: Task, caller: Caller, { task_key }: { task_key: string }): boolean {
  return matchesTask(key, task_key) && may(caller, "read_drafts", { task: task_key });
}

/** A row for each config and variant of each run, so that they can be compared. */
export function RunTable({ runs, task, caller }: { runs: RunSummary[]; task: Task; caller: Caller }) {
  const rows = runs.flatMap((run) =>
    run.groups.filter((group) => isShownFor(task, caller, group)).map((group) => ({ run, ...group })),
  );
  return (
    <Table
      caption="Test runs, newest first"
      rows={rows}
      columns={[
        {
          label: "Run",
          cell: ({ run, task_key, config, variant }) => (
            <>
              <a href={link(`/tasks/${task.key}/runs/${run.id}`)}>
                <Time iso={run.time} />
              </a>
              <small>{[task_key.slice(task.name.length + 1), config, variant].filter(Boolean).join(" · ")}</small>
            </>
          ),
        },
        { label: "Result", cell: (group) => <PassCount tally={group} /> },
        { label: "By", cell: ({ run }) => run.by },
        {
          label: "Latency",
          isNumber: true,
          cell: ({ mean_latency_ms: ms }) => (ms === null ? "" : formatDuration(ms)),
        },
        { label: "Cost", isNumber: true, cell: ({ cost_usd }) => formatUsd(cost_usd) },
      ]}
    />
  );
}

export function TestResults({ results }: { results: readonly TestResult[] }) {
  return (
    <ul class="entries checks">
      {results.map(({ test, task_key, config, variant, status, message, checks, answer }) => (
        <li>
          <span>{test}</span>
          <TestOutcome status={status} />
          <small>{[task_key, config, variant].filter(Boolean).join(" · ")}</small>
          {message && <p>{message}</p>}
          {checks.map(({ reasoning }) => reasoning && <p class="muted">{reasoning}</p>)}
          {answer && (
            <Disclosure summary="The model's answer">
              <div class="text inset">
                <Redacted text={answer} />
              </div>
            </Disclosure>
          )}
        </li>
      ))}
    </ul>
  );
}
