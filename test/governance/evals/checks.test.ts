import { expect, test } from "vitest";
import { task } from "../../support/gateway.js";
import { JUDGED, startRunner, testOf, verdict } from "./support.js";

const statuses = ({ results }) => results[0].checks.map(({ status }) => status);

test("each kind of check passes and fails", async () => {
  const { run, vendor } = await startRunner();
  vendor.always(`\`\`\`json\n{"start": "Café", "filler": "${"x".repeat(1000)}", "end": 1}\n\`\`\``);
  const passing = [
    { contains: "Cafe\u0301" },
    { contains: "CAFÉ", ignore_case: true },
    { pattern: "start.*end" },
    { pattern: "CAF\\p{L}", ignore_case: true },
    { json_subset: { end: 1 } },
  ];
  const failing = [{ contains: "CAFÉ" }, { pattern: "end.*start" }, { json_subset: { end: 2 } }];
  const negated = (checks) => checks.map((check) => ({ ...check, not: true }));
  expect(await run(testOf([...passing, ...negated(failing)]))).toMatchObject({ status: "passed", pass_rate: 1 });
  const failed = await run(testOf([...failing, ...negated(passing)]));
  expect(statuses(failed)).toEqual(Array(8).fill("failed"));
  expect(failed.results[0].checks[2]).toMatchObject({
    kind: "json_subset",
    line: 7,
    message: "The JSON differs at $.end.",
  });
});

test("prose fails a JSON check, negated or not", async () => {
  const { run } = await startRunner();
  const checks = [{ json_subset: { a: 1 } }, { json_subset: { a: 1 }, not: true }];
  expect(statuses(await run(testOf(checks)))).toEqual(["failed", "failed"]);
});

test("a pattern that backtracks without end is an error, and the next check still runs", async () => {
  const { run, vendor } = await startRunner();
  vendor.always(`${"a".repeat(80)}!`);
  const result = await run(testOf([{ pattern: "^(a+)+$", not: true }, { pattern: "a!" }]));
  expect(statuses(result)).toEqual(["error", "passed"]);
  expect(result.results[0].message).toContain("did not finish");
});

test.each([
  [{ text: "NEED_CLARIFICATION" }, "needs_clarification"],
  [{ text: "Half an", finishReason: "length" }, "truncated"],
  [{ refusal: "No." }, "refused"],
])("%j does not pass by leaving a word out", async (reply, status) => {
  const { run, vendor } = await startRunner();
  vendor.always(reply);
  const { results } = await run(testOf([{ contains: "rude", not: true }]));
  expect(results).toMatchObject([{ status: "failed", message: `The answer's status is ${status}, not ok.` }]);
});

test("a test may expect a question back", async () => {
  const { run, vendor } = await startRunner();
  vendor.always("NEED_CLARIFICATION: which day?");
  expect((await run(testOf([{ contains: "day" }], { expect_status: "needs_clarification" }))).status).toBe("passed");
});

test("an evaluator reads the answer as untrusted input.output, and its cost is kept apart", async () => {
  const { run, vendor, sent } = await startRunner();
  const checks = [{ name: "polite", passed: false }];
  vendor.reply("Go away.", { text: verdict(false, "It is curt.", checks), usage: { input: 100, output: 0 } });
  const result = await run(testOf([JUDGED]));
  expect(sent().at(-1).content).toContain("<untrusted>Go away.</untrusted>");
  expect(result).toMatchObject({ status: "failed", cost_usd: 0.00002, evaluator_cost_usd: 0.0001 });
  expect(result.results[0].checks).toMatchObject([{ kind: "evaluator", reasoning: "It is curt.", checks }]);
  vendor.reply("Good morning.", verdict(true));
  expect((await run(testOf([JUDGED]))).status).toBe("passed");
});

test.each([
  ["prose", "Looks good, passed: true"],
  ["a string for a verdict", '{"passed": "false", "reasoning": ""}'],
  ["no verdict", '{"reasoning": "Fine."}'],
  ["a verdict against its own checks", verdict(true, "Fine.", [{ name: "a", passed: false }])],
  ["a cut-off verdict", { text: verdict(true), finishReason: "length" }],
  ["a vendor's failure", { status: 500 }],
])("an evaluator that gives %s is an error, negated or not", async (_, reply) => {
  const { run, vendor } = await startRunner({ files: task("demo_judge", "Is this fine? {{input.output}}") });
  vendor.reply("Hello.");
  vendor.always(reply);
  const result = await run(testOf([{ evaluator: "demo.judge.v1" }, { evaluator: "demo.judge.v1", not: true }]));
  expect([result.status, ...statuses(result)]).toEqual(["error", "error", "error"]);
  expect(vendor.requests.length).toBeGreaterThan(1);
});

test("an evaluator that does not exist is an error", async () => {
  const { run } = await startRunner();
  const { results } = await run(testOf([{ evaluator: "demo.absent.v1" }]));
  expect(results).toMatchObject([{ status: "error", message: expect.stringContaining("There is no task") }]);
});
