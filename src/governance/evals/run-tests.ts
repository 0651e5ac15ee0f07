import { newCallId, timeOfCallId } from "../../gateway/calls/event.js";
import type { TestContext } from "./ask.js";
import { type Comparison, casesOf } from "./cases.js";
import { runCase } from "./run-case.js";
import type { PromptTest } from "./test-file.js";
import { groupResults, type TestResult, type TestRun, tally, worstOf } from "./test-run.js";

export interface RunOptions extends TestContext, Comparison {
  tests: readonly PromptTest[];
  concurrency?: number;
  onResult?(result: TestResult, done: number, total: number): void;
}

/** Runs tests through the pipeline. A test that breaks is a result, so the rest still run. It stores no run. */
export async function runTests(options: RunOptions): Promise<TestRun> {
  const { snapshot, caller, tests, concurrency = 4, onResult } = options;
  const id = newCallId();
  const cases = tests.flatMap((test) => casesOf(snapshot.library, test, options));
  const results: TestResult[] = [];
  const waiting = cases.entries();
  let done = 0;
  const work = async () => {
    for (const [index, testCase] of waiting) {
      const result = await runCase(options, testCase);
      results[index] = result;
      done++;
      onResult?.(result, done, cases.length);
    }
  };
  await Promise.all(Array.from({ length: Math.min(concurrency, snapshot.config.limits.max_in_flight) }, work));

  return {
    id,
    time: new Date(timeOfCallId(id)).toISOString(),
    by: caller.name,
    snapshot: snapshot.id,
    status: worstOf(results.map(({ status }) => status)),
    ...tally(results),
    groups: groupResults(results).map(({ group }) => group),
    results,
  };
}
