import { roundUsd } from "../../gateway/providers/prices.js";
import type { CheckKind } from "./test-file.js";

/** `failed`: the answer did not pass a check. `error`: the test could not be judged. `not_run`: no model was asked. */
export type Outcome = "passed" | "failed" | "error" | "not_run";

export interface CheckResult {
  kind: CheckKind;
  /** The check's line in the test file. */
  line: number;
  status: Exclude<Outcome, "not_run">;
  message: string;
  /** The evaluator's explanation, for a check that uses one. */
  reasoning?: string;
  checks?: unknown;
}

/** One test on one config and variant. All of its text is redacted, so it may be stored and shown anywhere. */
export interface TestResult {
  test: string;
  file: string;
  /** With its minor version, when the task was found. */
  task_key: string;
  config: string | null;
  variant: string | null;
  status: Outcome;
  /** Why it did not pass. */
  message: string | null;
  checks: CheckResult[];
  answer: string | null;
  call_id: string | null;
  model: string | null;
  /** Null when the price is unknown. */
  cost_usd: number | null;
  evaluator_cost_usd: number | null;
  latency_ms: number | null;
}

export interface Tally extends Record<Outcome, number> {
  total: number;
  /** From 0 to 1, of all its tests. Null when none ran. */
  pass_rate: number | null;
  cost_usd: number | null;
  evaluator_cost_usd: number | null;
  mean_latency_ms: number | null;
}

export interface Group extends Tally, Pick<TestResult, "task_key" | "config" | "variant"> {}

export interface RunSummary extends Tally {
  id: string;
  time: string;
  /** The caller's name. */
  by: string;
  snapshot: string;
  /** `passed` only if there are tests and every one passed. */
  status: Outcome;
  /** One for each task, config and variant, to be read side by side. */
  groups: Group[];
}

export interface TestRun extends RunSummary {
  results: TestResult[];
}

export function worstOf(outcomes: readonly Outcome[]): Outcome {
  if (outcomes.length === 0) return "not_run";
  return (["error", "failed", "not_run"] as const).find((outcome) => outcomes.includes(outcome)) ?? "passed";
}

export function sumCosts(costs: readonly (number | null)[]): number | null {
  const known = costs.filter((cost) => cost !== null);
  return known.length < costs.length ? null : roundUsd(known.reduce((sum, cost) => sum + cost, 0));
}

export function tally(results: readonly TestResult[]): Tally {
  const count = (outcome: Outcome) => results.filter(({ status }) => status === outcome).length;
  const latencies = results.flatMap(({ latency_ms }) => latency_ms ?? []);
  const total = results.length;
  return {
    total,
    passed: count("passed"),
    failed: count("failed"),
    error: count("error"),
    not_run: count("not_run"),
    pass_rate: count("not_run") === total ? null : count("passed") / total,
    cost_usd: sumCosts(results.map(({ cost_usd }) => cost_usd)),
    evaluator_cost_usd: sumCosts(results.map(({ evaluator_cost_usd }) => evaluator_cost_usd)),
    mean_latency_ms:
      latencies.length === 0 ? null : Math.round(latencies.reduce((sum, ms) => sum + ms, 0) / latencies.length),
  };
}

export function groupResults(results: readonly TestResult[]): { group: Group; results: TestResult[] }[] {
  const groups = new Map<string, [TestResult, ...TestResult[]]>();
  for (const result of results) {
    const key = JSON.stringify([result.task_key, result.config, result.variant]);
    const members = groups.get(key);
    if (members) members.push(result);
    else groups.set(key, [result]);
  }
  return [...groups.values()]
    .map((members) => {
      const [{ task_key, config, variant }] = members;
      return { group: { task_key, config, variant, ...tally(members) }, results: members };
    })
    .sort((a, b) => a.group.task_key.localeCompare(b.group.task_key, "en"));
}
