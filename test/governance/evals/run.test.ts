import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LOCAL_CALLER } from "../../../src/gateway/auth/caller.js";
import { readCall } from "../../../src/gateway/calls/read-calls.js";
import { compileSnapshot } from "../../../src/gateway/snapshot/snapshot.js";
import { findBrokenReferences } from "../../../src/governance/evals/references.js";
import { readTests } from "../../../src/governance/evals/test-file.js";
import { matrixFor, task } from "../../support/gateway.js";
import { GREETER, JUDGED, PDF, PNG, startRunner, testOf } from "./support.js";

const OK = [{ contains: "OK" }];
const greeting = (more = {}) => testOf(OK, { task: "demo.greet.v1", ...more });

test("a test is a logged call with every tier, and never comes from the cache", async () => {
  const files = task("demo_greet", "Greet them.", { cache: { ttl_seconds: 600 } });
  const { run, vendor, gateway, sent } = await startRunner({ files });
  await run(greeting());
  const { results } = await run(greeting());
  expect(vendor.requests).toHaveLength(2);
  expect(sent()[0].content).toContain("Safety first");
  expect(await readCall(gateway.store, LOCAL_CALLER, results[0].call_id)).toMatchObject({
    module: "local",
    status: "ok",
  });
});

test("a dry run is not run, though its text meets the checks", async () => {
  const { run } = await startRunner({ offline: true });
  const result = await run(testOf([{ contains: "Hello" }, JUDGED]));
  expect(result).toMatchObject({ status: "not_run", passed: 0, not_run: 1, pass_rate: null });
  expect(result.results[0].checks).toEqual([]);
});

test("neither no tests nor no checks is a pass", async () => {
  const { run } = await startRunner();
  expect((await run([])).status).toBe("not_run");
  expect((await run({ ...testOf(OK), checks: [] })).status).toBe("not_run");
});

test("drafts, and a snapshot that is not live, can be tested", async () => {
  const files = { ...GREETER, ...task("demo_greet", "Draft wording.", { version: "1.1", status: "draft" }) };
  const { run, sent, gateway } = await startRunner({ files });
  expect((await run(greeting())).results[0].task_key).toBe("demo.greet.v1.0");
  expect(sent().at(-1).content).toContain("Greet them.");
  expect((await run(greeting(), { drafts: true })).results).toMatchObject([
    { task_key: "demo.greet.v1.1", status: "passed" },
  ]);
  expect(sent().at(-1).content).toContain("Draft wording.");

  const proposed = new Map([...gateway.live.current().files, ...Object.entries(task("demo_greet", "Proposed."))]);
  const snapshot = compileSnapshot(proposed, {});
  expect(await run(greeting(), { snapshot })).toMatchObject({ status: "passed", snapshot: snapshot.id });
  expect(sent().at(-1).content).toContain("Proposed.");
});

test("a caller's rights hold", async () => {
  const { run, vendor } = await startRunner();
  const { results } = await run(testOf(OK), { caller: { name: "a", roles: ["author"], tasks: ["roster.*"] } });
  expect(results[0].message).toContain("FORBIDDEN");
  expect(vendor.requests).toEqual([]);
});

test("a comparison has a group for each config and variant", async () => {
  const { run, vendor } = await startRunner({ files: GREETER });
  vendor.always(({ body }) => ({
    text: body.messages.at(-1).content.includes("terse") ? "No" : "OK",
    usage: { input: body.temperature === 0 ? 10 : 30, output: 0 },
  }));
  const tests = [greeting(), testOf([{ pattern: "OK|No" }], { task: "demo.greet.v1" })];
  const { groups } = await run(tests, { configs: "all", variants: ["default", "terse"] });
  expect(groups.map(({ config, variant, pass_rate, cost_usd }) => [config, variant, pass_rate, cost_usd])).toEqual([
    ["cold", "default", 1, 0.00002],
    ["cold", "terse", 0.5, 0.00002],
    ["warm", "default", 1, 0.00006],
    ["warm", "terse", 0.5, 0.00006],
  ]);
  for (const group of groups) expect(group.mean_latency_ms).toBeGreaterThan(0);
});

test("a call that fails still counts its cost, and an unknown price is not nothing", async () => {
  const triage = testOf(OK, { task: "incident.triage.v1", variables: { REPORT: "A cup broke." } });
  expect(await (await startRunner()).run(triage)).toMatchObject({ status: "error", cost_usd: 0.00004 });
  const models = (vendor) => matrixFor(vendor, { models: { mini: { provider: "fake", model: "unpriced" } } });
  expect(await (await startRunner({ models })).run(testOf(OK))).toMatchObject({ status: "passed", cost_usd: null });
});

test("a stopped run keeps what it has, and the rest is not run", async () => {
  const { run } = await startRunner();
  const stop = new AbortController();
  const options = { concurrency: 1, signal: stop.signal, onResult: () => stop.abort() };
  expect(await run([testOf(OK), testOf(OK)], options)).toMatchObject({ status: "not_run", passed: 1, not_run: 1 });
});

const WITH_MEDIA = { ...GREETER, "prompts/tests/a.png": PNG, "prompts/tests/b.pdf": PDF };
const [png, pdf] = [PNG.toString("base64"), PDF.toString("base64")];

test("attachments reach OpenAI in its format", async () => {
  const { run, sent } = await startRunner({ files: WITH_MEDIA });
  expect((await run(greeting({ attachments: ["a.png", "b.pdf"] }))).status).toBe("passed");
  expect(
    sent()
      .at(-1)
      .content.filter(({ type }) => type !== "text"),
  ).toEqual([
    { type: "image_url", image_url: { url: `data:image/png;base64,${png}` } },
    { type: "file", file: { filename: "attachment-2.pdf", file_data: `data:application/pdf;base64,${pdf}` } },
  ]);
});

test("attachments reach Gemini in its format", async () => {
  const models = (vendor) =>
    matrixFor(vendor, { providers: { fake: { type: "gemini", base_url: vendor.url, api_key_env: "FAKE_KEY" } } });
  const { run, vendor } = await startRunner({ files: WITH_MEDIA, models, env: { FAKE_KEY: "fake" } });
  expect((await run(greeting({ attachments: ["a.png", "b.pdf"] }))).status).toBe("passed");
  expect(vendor.requests[0].body.contents.at(-1).parts.filter((part) => part.inlineData)).toEqual([
    { inlineData: { mimeType: "image/png", data: png } },
    { inlineData: { mimeType: "application/pdf", data: pdf } },
  ]);
});

test.each([
  ["absent.png", "There is no file"],
  ["link.png", "leads out of prompts/tests"],
  ["words.png", "is not a PNG"],
  ["large.png", "Attach a smaller file"],
])("the attachment %s is an error, and nothing is sent", async (name, cause) => {
  const large = Buffer.concat([PNG, Buffer.alloc(2000)]);
  const files = { ...GREETER, "out.png": PNG, "prompts/tests/words.png": "text", "prompts/tests/large.png": large };
  const { run, vendor, dir } = await startRunner({
    files,
    config: { limits: { max_body_bytes_with_attachments: 1000 } },
  });
  symlinkSync(join(dir, "out.png"), join(dir, "prompts/tests/link.png"));
  const { results } = await run(greeting({ attachments: [name] }));
  expect(results).toMatchObject([{ status: "error", message: expect.stringContaining(cause) }]);
  expect(vendor.requests).toEqual([]);
});

test("every starter task has tests, which reach the vendor without names and fail an idle answer", async () => {
  const { run, vendor, gateway } = await startRunner();
  const { files, library } = gateway.live.current();
  const { tests, problems } = readTests(files);
  expect([...problems, ...tests.flatMap((each) => findBrokenReferences(each, library))]).toEqual([]);
  expect(new Set(tests.map((each) => each.task))).toEqual(new Set(library.tasks.map(({ key }) => key)));

  expect(await run(tests)).toMatchObject({ passed: 0, not_run: 0 });
  expect(JSON.stringify(vendor.requests)).not.toMatch(/Marlon|Tevaga|Ines\b|Kovalenko|Priya|Ostrowski|Callum|Dmitri/);
  const snapshot = compileSnapshot(new Map([...files].filter(([path]) => path !== "config/models.yaml")), {});
  expect(await run(tests, { snapshot })).toMatchObject({ not_run: tests.length });
});
