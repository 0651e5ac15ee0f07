import { groupResults, type Tally, type TestResult, type TestRun } from "./test-run.js";

const ELEMENTS = { failed: "failure", error: "error", not_run: "skipped" };

/** One suite for each task, config and variant. A test that was not run is skipped, never a bare pass. */
export function toJUnit(run: TestRun): string {
  const suites = groupResults(run.results).flatMap(({ group, results }) => {
    const name = [group.task_key, group.config, group.variant].filter(Boolean).join(" ");
    return [
      `  <testsuite${attributes({ name, timestamp: run.time.slice(0, 19), ...counts(group), time: seconds(results) })}>`,
      ...results.flatMap((result) => testCase(result, name)),
      "  </testsuite>",
    ];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: "tiergate", ...counts(run), time: seconds(run.results) })}>`,
    ...suites,
    "</testsuites>\n",
  ].join("\n");
}

function testCase(result: TestResult, classname: string): string[] {
  const { test: name, file, status, message, answer } = result;
  const lines = [`    <testcase${attributes({ name, classname, file, time: seconds([result]) })}>`];
  if (status !== "passed") {
    const element = ELEMENTS[status];
    const details = escapeXml(describeChecks(result).join("\n"));
    lines.push(`      <${element}${attributes({ message: message ?? "" })}>${details}</${element}>`);
  }
  if (answer) lines.push(`      <system-out>${escapeXml(answer)}</system-out>`);
  return [...lines, "    </testcase>"];
}

/** A line for each check that did not pass. */
export function describeChecks({ file, checks }: TestResult): string[] {
  return checks
    .filter(({ status }) => status !== "passed")
    .map(({ line, message, reasoning }) => `${file}:${line}: ${message}${reasoning ? ` ${reasoning}` : ""}`);
}

function counts({ total, failed, error, not_run }: Tally) {
  return { tests: total, failures: failed, errors: error, skipped: not_run };
}

function seconds(results: readonly TestResult[]): number {
  return results.reduce((sum, { latency_ms }) => sum + (latency_ms ?? 0), 0) / 1000;
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeXml(String(value)).replace(/[\t\n]/g, reference)}"`)
    .join("");
}

/** XML 1.0 cannot hold most control characters or half a surrogate pair, even as a reference. */
function escapeXml(text: string): string {
  return text.replace(/[^\P{Cc}\t\n\r]|[\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD").replace(/[&<>"\r]/g, reference);
}

function reference(character: string): string {
  return `&#${character.charCodeAt(0)};`;
}
