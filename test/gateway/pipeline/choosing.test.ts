import { expect, it } from "vitest";
import { chat, key, matrixFor, startGateway, task } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";

const variants = { short: { body: "Short.", weight: 30, metadata: { by: "test" } }, spare: { body: "Spare." } };

it("chooses a variant by name, by subject or at random, and shows the split", async () => {
  const { invoke, preview, get, sent } = await startGateway({ files: task("a_b", "Long.", { variants }) });
  const chosen = async (more) => (await preview({ task_key: "a.b.v1", ...more })).body.variant;
  const draw = (optionsOf) => Promise.all(Array.from({ length: 100 }, (_, n) => chosen(optionsOf(n))));

  const bySubject = await draw((n) => ({ subject: `person-${n}` }));
  expect(await draw((n) => ({ subject: `person-${n}` }))).toEqual(bySubject);
  expect(bySubject.filter((name) => name === "short").length).toBeGreaterThan(18);
  expect(bySubject.filter((name) => name === "short").length).toBeLessThan(42);
  expect(new Set(await draw(() => ({})))).toEqual(new Set(["default", "short"]));
  expect((await invoke({ task_key: "a.b.v1", variant: "x" })).body.error.details.variants).toEqual([
    "default",
    "short",
    "spare",
  ]);

  for (const variant of ["default", "default", "default", "spare"]) await invoke({ task_key: "a.b.v1", variant });
  expect(sent()[1].content).toMatch(/^Spare\./);
  expect((await get("/llm/tasks/a.b.v1/variants")).body.variants).toMatchObject([
    { name: "default", intended_percent: 70, observed_percent: 75, cost_usd: 0.00006, errors: 0 },
    { name: "short", intended_percent: 30, observed_percent: 0 },
    { name: "spare", intended_percent: 0, observed_percent: 25 },
  ]);
});

it("applies a config over the hints, within what the matrix allows", async () => {
  const model = (name) => ({ provider: "fake", model: name });
  const models = (vendor) =>
    matrixFor(vendor, {
      models: { one: model("m1"), two: model("m2"), barred: model("m3") },
      routes: { default: ["one", "two"] },
    });
  const configs = {
    usual: {},
    bold: { model: "two", parameters: { temperature: 1.5 }, variant: "spare", output_format: "json" },
    sly: { model: "barred" },
    old: { status: "archived" },
  };
  const files = task("a_b", "Long.", { variants, configs, model_hints: { temperature: 0.2, max_tokens: 50 } });
  const { invoke, vendor, gateway } = await startGateway({ files, models });
  const run = async (config) => (await invoke({ task_key: "a.b.v1", config })).body;

  expect(await run()).toMatchObject({ config: "usual", model: "m1" });
  expect(await run("bold")).toMatchObject({ model: "m2", variant: "spare" });
  expect(vendor.requests.map(({ body }) => [body.temperature, body.response_format?.type])).toEqual([
    [0.2, undefined],
    [1.5, "json_object"],
  ]);
  expect(await run("sly")).toMatchObject({ model: "m1" });
  expect((await run("old")).error.code).toBe("PROMPT_NOT_ACTIVE");
  expect(gateway.live.current().warnings.map(({ rule }) => rule)).toEqual(["sampling", "unrouted-model"]);
});

it("lets an author preview a draft, and nobody call it", async () => {
  const files = { ...task("a_b", "x", { status: "draft" }), ...task("a_old", "x", { status: "archived" }) };
  const { as } = await startGateway({ files, config: { keys: [key("app"), key("writer", ["author"])] } });
  const call = { task_key: "a.b.v1" };
  expect((await as("writer").preview(call)).status).toBe(200);
  for (const response of [
    await as("app").preview(call),
    await as("app").invoke(call),
    await as("writer").invoke({ task_key: "a.old.v1" }),
  ]) {
    expect(response).toMatchObject({ status: 409, body: { error: { code: "PROMPT_NOT_ACTIVE" } } });
  }
});

describeEachStore("an operator's switch", ({ env }) => {
  it("acts at once, covers pinned keys, and survives a restart", async () => {
    const options = { env: await env(), config: { keys: [key("app"), key("ops", ["operator"])] } };
    const first = await startGateway(options);
    expect((await first.as("app").post("/llm/tasks/chat.general.v1/disable")).status).toBe(403);
    expect((await first.as("ops").post("/llm/tasks/chat.general.v1/disable", { reason: "Review" })).body.status).toBe(
      "disabled",
    );
    expect((await first.as("app").invoke(chat("hi", { task_key: "chat.general.v1.0" }))).status).toBe(409);
    await first.stop();

    const { as } = await startGateway({ ...options, dir: first.dir, vendor: first.vendor });
    expect((await as("app").invoke(chat("hi"))).status).toBe(409);
    await as("ops").post("/llm/tasks/chat.general.v1/enable");
    expect((await as("app").invoke(chat("hi"))).status).toBe(200);
  });
});
