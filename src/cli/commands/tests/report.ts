import { DEFAULT_VARIANT } from "../../../gateway/prompts/front-matter.js";
import { describeChecks } from "../../../governance/evals/junit.js";
import {
  groupResults,
  type Outcome,
  type Tally,
  type TestResult,
  type TestRun,
} from "../../../governance/evals/test-run.js";
import { formatUsd } from "../../../platform/format.js";
import { table } from "../../output.js";

export const LABELS: Record<Outcome, string> = {
  passed: "passed",
  failed: "failed",
  error: "error",
  not_run: "not run",
};

const LONGEST_ANSWER = 600;

/** Rounds down, so that 100% means that every test passed. */
export function passRate({ passed, total, pass_rate }: Tally): string {
  return pass_rate === null ? LABELS.not_run : `${Math.floor((100 * passed) / total)}% (${passed}/${total})`;
}

export function titleOf({ test, config, variant }: TestResult): string {
  const settings = [config, variant === DEFAULT_VARIANT ? null : variant].filter(Boolean);
  return settings.length > 0 ? `${test} (${settings.join(", ")})` : test;
}

export function describeRun(run: TestRun): string {
  const faults = run.results.filter(({ status }) => status === "failed" || status === "error");
  const whyNotRun = new Set(
    run.results.flatMap(({ status, message }) => (status === "not_run" ? `Not run: ${message}` : [])),
  );
  const rows = run.groups.map((group) => [
    group.task_key,
    group.config,
    group.variant,
    passRate(group),
    formatUsd(group.cost_usd),
    group.mean_latency_ms === null ? null : `${group.mean_latency_ms} ms`,
  ]);
  const counts = (["passed", "failed", "error", "not_run"] as const)
    .filter((outcome) => run[outcome] > 0)
    .map((outcome) => `${run[outcome]} ${outcome === "error" ? "in error" : LABELS[outcome]}`);
  const evaluators = run.evaluator_cost_usd === 0 ? "" : `, and ${formatUsd(run.evaluator_cost_usd)} for evaluators`;
  return [
    ...faults.map(describeFault),
    ...(faults.length > 0 ? sideBySide(run) : []),
    table(["TASK", "CONFIG", "VARIANT", "PASS RATE", "COST", "MEAN LATENCY"], rows),
    ...whyNotRun,
    `${counts.join(", ")}. Cost ${formatUsd(run.cost_usd)}${evaluators}. Run ${run.id}`,
  ].join("\n\n");
}

function describeFault(result: TestResult): string {
  const { status, checks, message, answer } = result;
  const shown = answer && answer.length > LONGEST_ANSWER ? `${answer.slice(0, LONGEST_ANSWER)}…` : answer;
  const lines = [...(checks.length > 0 ? describeChecks(result) : [message]), ...(shown ? [`Answer: ${shown}`] : [])];
  return [`${LABELS[status].toUpperCase()} ${titleOf(result)}`, ...lines].join("\n").replaceAll("\n", "\n  ");
}

/** For each task that ran in several ways: a row for each test and a column for each way. */
function sideBySide(run: TestRun): string[] {
  const groups = groupResults(run.results);
  return [...new Set(groups.map(({ group }) => group.task_key))].flatMap((key) => {
    const columns = groups.filter(({ group }) => group.task_key === key);
    const all = columns.flatMap(({ results }) => results);
    const names = [...new Set(all.map(({ test }) => test))];
    if (names.length === all.length) return [];
    const rows = names.map((name) => [
      name,
      ...columns.map(({ results }) => results.flatMap(({ test, status }) => (test === name ? LABELS[status] : []))[0]),
    ]);
    return table([key, ...columns.map(({ group }) => [group.config, group.variant].filter(Boolean).join("/"))], rows);
  });
}
