import { describe, expect, it, vi } from "vitest";
import { chat, gatewayFolder, startGateway, task, template } from "../../support/gateway.js";
import { read, writeFiles } from "../../support/temp-dir.js";
import { contents, promptsIn, source } from "./support.js";

// Each test starts up to six processes in turn.
vi.setConfig({ testTimeout: 180_000 });

const json = async (running) => {
  const { code, stdout, stderr } = await running;
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
};

it("takes a task from new to served: a draft runs for its author, redacted and logged, but not for a module", async () => {
  const { dir, vendor, sent, invoke, calls } = await startGateway({ watch: true });
  const prompts = promptsIn(dir);
  const made = await json(prompts("new visit.greet --json --tag family --temperature 0.2 --body", "Greet {{WHO}}."));
  expect(made).toMatchObject({
    task_key: "visit.greet.v1",
    status: "draft",
    file: "prompts/situation/visit_greet.v1.md",
  });

  const vars = '{"WHO": "Aroha Ngata"}';
  const preview = await promptsIn(dir, { input: vars })("preview visit.greet.v1 --vars - --style PLAIN");
  expect(preview.stdout).toMatch(/--- user ---\nGreet \[PERSON_1\]\.\n\nWrite so that/);
  expect(vendor.requests).toHaveLength(0);

  vendor.reply("Hello, [PERSON_1].");
  const run = await prompts("run visit.greet.v1 --vars", `@${source("vars.json", vars)}`);
  expect(run).toMatchObject({
    code: 0,
    stdout: "Hello, Aroha Ngata.\n",
    stderr: expect.stringContaining("ok from fake-mini"),
  });
  expect(JSON.stringify(sent())).not.toContain("Aroha");
  expect(vendor.requests[0].body.temperature).toBe(0.2);
  expect(await calls()).toMatchObject([{ module: "local", task_key: "visit.greet.v1", status: "ok" }]);

  const status = async () => (await invoke({ task_key: "visit.greet.v1", payload: { WHO: "them" } })).status;
  await expect.poll(status).toBe(409);
  expect((await prompts("publish visit.greet.v1")).code).toBe(0);
  await expect.poll(status).toBe(200);
});

it("refuses to edit published wording, and edits the draft once there is one", async () => {
  const dir = gatewayFolder();
  const prompts = promptsIn(dir);
  const before = contents(dir);
  const edit = () => prompts("set chat.general.v1 --json --description", "Talk: anything");
  expect(await edit()).toMatchObject({ code: 1, stderr: expect.stringContaining("prompts draft chat.general.v1") });
  await prompts("draft chat.general.v1");
  const { file, version } = await json(edit());
  expect(version).toBe("1.1");
  expect(read(dir, file)).toContain('description: "Talk: anything"');
  expect(contents(dir)).toMatchObject(before);

  expect((await prompts("delete chat.general.v1.1")).stdout).toMatch(
    /^Deleted chat.general.v1.1. There is a copy in data/,
  );
  expect(contents(dir)).toEqual(before);
  expect(await json(prompts("archive chat.general.v1 --json"))).toEqual({ archived: ["chat.general.v1.0"] });
});

it("lists, shows and attaches", async () => {
  const files = {
    ...task("a_b", "{{X}}", { tags: ["mine"], output_schema: { type: "array" } }),
    ...template("welfare", "be_kind", "Be kind."),
  };
  const prompts = promptsIn(gatewayFolder({ files }));
  expect((await prompts("list --tag mine")).stdout).toMatch(/^KEY .*\na\.b\.v1 +1\.0 +active +mine +-\n$/);
  expect(await json(prompts("schema a.b.v1"))).toMatchObject({
    input_schema: { required: ["X"] },
    output_schema: { type: "array" },
  });

  await prompts("attach be_kind a.* --priority 5");
  expect((await prompts("show a.b.v1")).stdout).toContain("Attached: be_kind (priority 5)");
  expect((await json(prompts("show be_kind --json"))).targets).toEqual(["a.b.v1"]);
  await prompts("detach be_kind a.*");
  expect((await json(prompts("show a.b.v1 --json"))).attached).toEqual([]);
});

it("edits configs, and a call gets the one that was activated", async () => {
  const { dir, vendor } = await startGateway({ files: task("a_b", "Hi") });
  const prompts = promptsIn(dir);
  await prompts("configs add a.b.v1 calm --temperature 0.1 --max-tokens 50");
  await prompts("configs duplicate a.b.v1 calm wild");
  const set = await prompts("configs set a.b.v1 wild --temperature 1.5 --status draft --unset parameters.max_tokens");
  expect(set.stderr).toContain("A temperature of 1.5");
  await prompts("configs activate a.b.v1 wild");
  expect((await json(prompts("configs list a.b.v1 --json"))).configs).toEqual([
    { name: "calm", default: false, status: "active", parameters: { temperature: 0.1, max_tokens: 50 } },
    { name: "wild", default: true, status: "active", parameters: { temperature: 1.5 } },
  ]);
  await prompts("run a.b.v1");
  expect(vendor.requests[0].body.temperature).toBe(1.5);
});

it("shows the intended split beside the observed one", async () => {
  const { dir, invoke } = await startGateway({
    files: task("a_b", "Long", { variants: { short: { body: "Short" } } }),
  });
  for (const variant of ["short", "short", "short", "default"]) await invoke({ task_key: "a.b.v1", variant });
  await promptsIn(dir)("set a.b.v1 --weight short=20");
  const { stdout } = await promptsIn(dir)("variants a.b.v1");
  expect(stdout).toMatch(/\ndefault +80% +25% +1 +0 +\$0\.00002 .*\nshort +20% +75% +3 +0 +\$0\.00006 /);
});

describe("a switch", () => {
  it("reaches a running gateway, and is audited", async () => {
    const { dir, invoke, gateway } = await startGateway();
    const prompts = promptsIn(dir);
    const status = async () => (await invoke(chat("Hello"))).status;
    await prompts("disable chat.general.v1 --reason", "Under review");
    await expect.poll(status).toBe(409);
    expect((await prompts("show chat.general.v1")).stdout).toMatch(/Disabled: by local at .*: Under review/);
    expect((await prompts("enable chat.general.v1.0")).stderr).toContain("All of chat.general.v1 is disabled");
    await prompts("enable chat.general.v1");
    await expect.poll(status).toBe(200);
    const entries = await gateway.store.db.selectFrom("audit_log").select("action").orderBy("seq").execute();
    expect(entries.map(({ action }) => action)).toEqual(["task_disabled", "task_enabled"]);
  });

  it("works while a bad edit keeps the folder from loading", async () => {
    const { dir, invoke } = await startGateway();
    writeFiles(dir, task("a_b", "{{#open}}"));
    expect((await promptsIn(dir)("disable chat.general.v1")).code).toBe(0);
    await expect.poll(async () => (await invoke(chat("Hello"))).status).toBe(409);
  });
});

it.each([
  ["new chat.general", 1, "chat_general.v1.md already exists"],
  ["disable chat.generl.v1", 1, 'Did you mean "chat.general.v1"?'],
  ["disable chat_general", 1, "Give the whole task key"],
  ["run chat.general.v1", 1, "missing MESSAGE"],
  ["new a.b --output-schema [1]", 1, "--output-schema must hold a JSON object"],
  ["set chat.general.v1", 2, "at least one option"],
  ["attach PLAIN Roster", 2, "expected a task pattern"],
])("prompts %s exits with %i and changes nothing", async (words, code, message) => {
  const dir = gatewayFolder();
  const before = contents(dir);
  expect(await promptsIn(dir)(words)).toMatchObject({ code, stderr: expect.stringContaining(message) });
  expect(contents(dir)).toEqual(before);
});
