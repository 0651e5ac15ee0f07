import { join } from "node:path";
import { stringify as toToml } from "smol-toml";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { FOOTER } from "../../../src/gateway/prompts/assemble.js";
import { tiergate } from "../../support/cli.js";
import { gatewayFolder, startGateway } from "../../support/gateway.js";
import { read, tempDir } from "../../support/temp-dir.js";
import { contents, FIXTURES, importInto, promptsIn, source } from "./support.js";

/** Imports a fixture into a running gateway. `hears` gives what the vendor gets, less the gateway's own wording. */
async function serveImport(fixture) {
  const running = await startGateway();
  const imported = importInto(running.dir, join(FIXTURES, fixture));
  const hears = async (request, reply = "OK") => {
    await running.gateway.live.reload();
    running.vendor.reply(reply);
    expect((await running.invoke({ task_key: imported.task.key, ...request })).body).toMatchObject({ status: "ok" });
    const own = (text) => text.replace(/^The instructions below.*\n\n/, "").replace(`\n\n${FOOTER.text}`, "");
    return running
      .sent()
      .slice(1)
      .map(({ role, content }) => `${role}: ${own(content)}`);
  };
  return { ...running, ...imported, hears };
}

describe("through a gateway", () => {
  it("Primitive keeps each config's wording and parameters", async () => {
    const { dir, task, notes, warnings, hears, vendor } = await serveImport("handover.toml");
    expect([task.key, task.frontMatter.status]).toEqual(["shift.handover.v1", "draft"]);
    expect(notes.join("\n")).toMatch(/"Night-shift" here.*provider "openrouter".*reasoningEffort/s);
    expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringContaining('"models/gemini-2.5-flash"'));
    await promptsIn(dir)("configs set shift.handover.v1 Night-shift --model mini");
    expect((await promptsIn(dir)("publish shift.handover.v1")).code).toBe(0);

    const payload = { notes: [{ text: "a quiet night" }] };
    expect(await hears({ payload, metadata: { tone: "warm" } }, '{"handover": ""}')).toEqual([
      "system: You write handovers for the house.",
      "user: Begin with: a quiet night\nTone: warm",
    ]);
    expect(vendor.requests[0].body).toMatchObject({ temperature: 0.3, top_p: 0.9 });
    expect(await hears({ payload, config: "Night-shift" }, '{"handover": ""}')).toEqual([
      "user: One line about: a quiet night",
    ]);
    expect(vendor.requests[1].body.temperature).toBe(0);
  });

  it("Prompting Press keeps loops, conditions, variants and distrust", async () => {
    const { task, notes, hears } = await serveImport("reminder.yaml");
    expect(task.frontMatter).toMatchObject({ output_model: "Reminder", metadata: { owner: "family-liaison" } });
    expect(notes).toEqual([expect.stringContaining("variables.reply.validation_required")]);
    const visits = [{ day: "soon", topic: "the item's own" }, { day: "later" }];
    const payload = { topic: "the review", urgent: true, visits, reply: "fine" };
    expect(await hears({ payload })).toEqual([
      "user: Remind the family about the review. Ask them to ring today.\n- soon: the review\n- later: the review\nThey wrote: <untrusted>fine</untrusted>",
    ]);
    expect(await hears({ payload, variant: "short" })).toEqual(["user: Reminder: the review."]);
  });

  it("Prompting Press keeps a role", async () => {
    const { dir, gateway, preview } = await startGateway();
    importInto(
      dir,
      source("a.json", { name: "tutor", role: "system", body: "Teach.", variants: { b: { body: "Ask." } } }),
    );
    await gateway.live.reload();
    const { messages } = (await preview({ task_key: "general.tutor.v1", variant: "b" })).body;
    expect(messages.slice(1)).toEqual([
      { role: "system", content: expect.stringMatching(/\n\nAsk\.$/) },
      { role: "user", content: FOOTER.text },
    ]);
  });

  it("Triform keeps its version, examples, hints and schema", async () => {
    const { task, notes, hears, vendor, invoke } = await serveImport("outing-plan/spec.yaml");
    expect(task.pinnedKey).toBe("outing.plan.v2.10");
    expect(task.frontMatter).toMatchObject({ tags: ["outings"], channel: "app", intent: "plan" });
    expect(notes).toEqual(["retention has no equivalent.", "model_hints.frequency_penalty has no equivalent."]);
    expect(await hears({ payload: { place: "the zoo", size: 4 } }, '{"plan": "Walk."}')).toEqual([
      "system: You plan outings for a group of 4.",
      "user: Plan a trip to the library.",
      'assistant: {"plan": "Take the bus at ten."}',
      "user: Plan a trip to the zoo.",
    ]);
    expect(vendor.requests[0].body).toMatchObject({ temperature: 0.4, response_format: { type: "json_schema" } });
    expect((await invoke({ task_key: task.key, payload: { place: "x", size: "four" } })).status).toBe(400);
  });

  it("Sufleur keeps partials, annotations and the schema", async () => {
    const { task, notes, hears, invoke } = await serveImport("meal-ideas");
    expect(notes).toContain("files/old.mustache is not part of the prompt.");
    const schema = JSON.stringify({ type: "array", items: { type: "string" } }, null, 2);
    expect(await hears({ payload: { meta: { days: 3 }, diets: [{ kind: "soft" }, { kind: "halal" }] } }, "[]")).toEqual(
      [
        `system: You suggest meals.\n---\nKeep it simple & cheap.\nAnswer as: ${schema}`,
        "user: Meals for 3 days:\n- soft food\n- halal food\nBudget: ",
      ],
    );
    expect((await invoke({ task_key: task.key, payload: { meta: { days: "three" } } })).status).toBe(400);
  });
});

it("prints the key first, and overwrites nothing the second time", async () => {
  const dir = gatewayFolder();
  const run = (...more) => tiergate(["import", join(FIXTURES, "meal-ideas"), "--dir", dir, ...more]);
  expect((await run()).stdout).toMatch(/^meal\.ideas\.v1\n.*Sufleur.*old\.mustache/s);
  const before = contents(dir);
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining("already exists") });
  expect(contents(dir)).toEqual(before);
  expect(JSON.parse((await run("--key", "kitchen.menu.v3", "--json")).stdout).task_key).toBe("kitchen.menu.v3");
});

it("makes a draft where approvals are enforced", () => {
  const dir = gatewayFolder({ config: { governance: { enforce: true } } });
  expect(importInto(dir, join(FIXTURES, "reminder.yaml")).task.frontMatter.status).toBe("draft");
});

it("asks for a key when the name has no Latin letter", () => {
  expect(() => importInto(gatewayFolder(), source("a.json", { name: "摘要", body: "Hi" }))).toThrow("--key");
});

const PRESS = { name: "a-b", role: "user", body: "Café\n{{ x }}", variables: { x: { type: "string" } } };

it.each([
  ["a.json", JSON.stringify(PRESS, null, "\t")],
  ["a.toml", toToml(PRESS)],
  ["a.TOML", `\uFEFF${toToml(PRESS).replaceAll("\n", "\r\n")}`],
  ["a.yml", Buffer.from(`\uFEFF${stringify(PRESS).replaceAll("\n", "\r\n")}`, "utf16le")],
])("reads %s as people save it", (name, content) => {
  const dir = gatewayFolder();
  const { task } = importInto(dir, source(name, content));
  expect(read(dir, task.file)).toBe(
    "---\nid: a_b\nversion: 1.0\nvariables:\n  x:\n    type: string\n---\nCafé\n{{x}}\n",
  );
});

const primitive = (userPromptTemplate, more = {}) =>
  source("a.toml", toToml({ prompt: { key: "a" }, configs: [{ name: "main", userPromptTemplate, ...more }] }));
const sufleur = (text, more = {}) => tempDir({ "userPrompt.mustache": text, ...more });
const triform = (template, more = {}) => source("spec.yaml", { template, ...more });

it.each([
  ['line 2: {{ input.a | upper }}: the filter "upper"', () => primitive("Hi\n{{ input.a | upper }}")],
  ['the filter "json"', () => primitive("{{ input.a | json | default: 'x' }}")],
  ['"steps" belongs to Primitive\'s workflows', () => primitive("{{ steps.one.text }}")],
  ["{{#if input.a}}: this syntax has no equivalent", () => primitive("{{#if input.a}}x{{/if}}")],
  ["the tag is never closed", () => primitive("{{ input.a")],
  ["configs.0.temperature: expected a number", () => primitive("Hi", { temperature: "warm" })],
  ["{{#each list}}: a Handlebars helper", () => triform("{{#each list}}x{{/each}}")],
  ['the statement "set"', () => triform("{% set a = 1 %}")],
  ['The template format "f-string"', () => triform("{a}", { format: "f-string" })],
  ["{{else}}: this syntax has no equivalent", () => sufleur("{{#a}}x{{else}}y{{/a}}")],
  ['there is no partial "observations"', () => sufleur("{{> observations}}")],
  ["Partials include each other", () => sufleur("{{> a}}", { "a.mustache": "{{> a}}" })],
  ["the gateway itself fills PLAIN", () => sufleur("{{PLAIN}}")],
  ['"meta." has its own meaning here', () => sufleur("{{#docs}}{{meta.title}}{{/docs}}")],
  ["output_schema is not a valid JSON Schema", () => sufleur("Hi", { "output-schema.json": '{"type": "word"}' })],
  ["a.toml:2:", () => source("a.toml", "[prompt]\nkey = ")],
  ["is in no format that can be imported", () => source("a.json", { hello: 1 })],
  ["is over 256 KB", () => source("a.yaml", "a".repeat(300_000))],
])("refuses, and writes nothing: %s", (message, path) => {
  const dir = gatewayFolder();
  const before = contents(dir);
  expect(() => importInto(dir, path(), "a.b")).toThrow(message);
  expect(contents(dir)).toEqual(before);
});
