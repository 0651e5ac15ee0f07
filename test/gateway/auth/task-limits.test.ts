import { expect, it } from "vitest";
import { stringify } from "yaml";
import { eachCallPage } from "../../../src/gateway/calls/read-calls.js";
import { reportUsage } from "../../../src/gateway/calls/usage.js";
import { configFile, freshGateway, KEYS, published } from "../../governance/support.js";
import { signedIn } from "../../server/console/site.js";
import { collect } from "../../support/async.js";
import { chat, key, ROSTER_CALL, startGateway, task } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { writeFiles } from "../../support/temp-dir.js";
import { clock, logCalls } from "../calls/usage-support.js";

const budget = { usd: 5, per: "day" };
const config = {
  keys: [
    key("rostering", ["module"], { tasks: ["roster.*"], budget }),
    key("otherapp", ["module"], { tasks: ["chat.*"], budget }),
    key("ops", ["operator"], { tasks: ["roster.*"] }),
    key("root", ["admin"]),
  ],
  task_budgets: { "roster.*": budget, "chat.*": budget },
};

describeEachStore("an operator who is held to some tasks", ({ env, open }) => {
  it("finds those tasks, and no trace of any other, in every list", async () => {
    const { as, url, vendor } = await startGateway({ config, env: await env() });
    vendor.reply("{}", "{}", "OTHER-ANSWER");
    await as("rostering").invoke(ROSTER_CALL);
    const { id } = (await as("otherapp").invoke(chat("hi"))).body;
    for (const key of [ROSTER_CALL.task_key, "chat.general.v1"]) await as("root").post(`/llm/tasks/${key}/disable`);

    const pagesOf = async (name) => {
      const browser = await signedIn(url, name);
      const api = ["/llm/calls", "/llm/usage?group_by=task", "/llm/usage?group_by=module", "/llm/tasks", "/metrics"];
      const pages = ["", "/calls", "/calls/export", "/calls/export?format=jsonl", "/tasks", "/playground", "/history"];
      return Object.entries({
        ...Object.fromEntries(await Promise.all(api.map(async (path) => [path, (await as(name).get(path)).text]))),
        ...Object.fromEntries(
          await Promise.all(pages.map(async (path) => [`page ${path}`, (await browser.get(path)).html])),
        ),
        "live feed": (await browser.get("/calls", { headers: { "x-fragment": "1" } })).html,
      });
    };
    const showing = (pages, pattern) => pages.filter(([, text]) => pattern.test(text)).map(([name]) => name);
    const [limited, whole] = [await pagesOf("ops"), await pagesOf("root")];
    const other = /chat\.(general|\*)|otherapp|OTHER-ANSWER/;
    expect(showing(limited, other)).toEqual([]);
    expect(showing(limited, /roster/)).toHaveLength(limited.length);
    expect(showing(whole, other)).toHaveLength(whole.length);

    expect((await as("ops").get(`/llm/calls/${id}`)).status).toBe(404);
    expect((await (await signedIn(url, "ops")).get(`/calls/${id}`)).status).toBe(404);
    for (const query of ["?module=otherapp", "?task_key=chat.general.v1"]) {
      expect(await as("ops").calls(query)).toEqual([]);
      expect((await as("ops").get(`/llm/usage${query}`)).body.total.calls).toBe(0);
    }
    const metrics = (await as("ops").get("/metrics")).text;
    expect(metrics).toContain('tiergate_call_duration_seconds_count{task="roster.auto_rebalance.v1"} 1');
    expect(metrics).toContain("tiergate_store_writable 1");
    expect(metrics).not.toMatch(/^tiergate_attempts_total/m);
  });

  it("gets full pages of exactly the calls that its patterns match", async () => {
    const store = await open();
    const kinds = [
      ["a.b_c.v1", "1.0"],
      ["a.b_c.v1", "1.1"],
      ["a.bxc.v1", "1.0"],
      ["a.b_c.v10", "10.0"],
      ["ab.c.v1", "1.0"],
    ];
    // Runs of other calls that are longer than one step of the search.
    const calls = [0, 1, 2].flatMap((day) => {
      const time = `2030-01-${10 + day * 5}T01:00:00.000Z`;
      const others = Array.from({ length: 600 }, () => ({ time, task_key: "z.z.v1", version: "1.0" }));
      return [...kinds.map(([task_key, version]) => ({ time, task_key, version })), ...others];
    });
    await logCalls(store, calls);
    const seenWith = async (...tasks) => {
      const caller = { name: "ops", roles: ["operator"], tasks };
      const pages = await collect(eachCallPage(store, caller, { limit: 3 }, clock));
      const { total } = await reportUsage(store, caller, { group_by: "day", to: "2030-01-31" }, clock);
      return { pages: pages.map(({ length }) => length), usage: total.calls };
    };
    expect(await seenWith("a.*")).toEqual({ pages: [3, 3, 3, 3], usage: 12 });
    expect(await seenWith("a.b_c")).toEqual({ pages: [3, 3, 3], usage: 9 });
    expect(await seenWith("a.b_c.v1", "ab.*")).toEqual({ pages: [3, 3, 3], usage: 9 });
    // The totals mix the minors of a version, so they are withheld from a key that has only one of them.
    expect(await seenWith("a.b_c.v1.1")).toEqual({ pages: [3], usage: 0 });
    expect(await seenWith()).toEqual({ pages: [0], usage: 0 });
  });
});

it("shows the wording and test runs of a public task only to those who have the task", async () => {
  const files = task("help_faq", "PRIVATE-WORDING", { visibility: "public" });
  const { url } = await startGateway({ config, files });
  const pageFor = async (name) => (await (await signedIn(url, name)).get("/tasks/help.faq.v1")).text;
  expect(await pageFor("ops")).not.toMatch(/PRIVATE-WORDING|Test runs|Disable/);
  expect(await pageFor("root")).toMatch(/PRIVATE-WORDING.*Test runs.*Disable/);
});

it("does not let a key with one minor switch off the whole version", async () => {
  const { as } = await startGateway({ config: { keys: [key("ops", ["operator"], { tasks: ["chat.general.v1.0"] })] } });
  expect((await as("ops").post("/llm/tasks/chat.general.v1/disable")).status).toBe(403);
  expect((await as("ops").post("/llm/tasks/chat.general.v1.0/disable")).status).toBe(200);
});

it("keeps a proposal that adds a task from a key that has only the present ones", async () => {
  const { dir, as, merge, propose, decide } = await freshGateway();
  await merge(configFile({}, [...KEYS, key("notes", ["tech_lead"], { tasks: ["notes.*"] })]));
  const changes = published(dir, task("wages_check", "Check the wages."));
  const [within, beyond] = [(await propose()).body, (await propose(changes)).body];
  expect((await as("notes").get("/llm/proposals")).body.proposals.map(({ id }) => id)).toEqual([within.id]);
  const refused = [
    await as("notes").get(`/llm/proposals/${beyond.id}`),
    await decide("notes", "approve", beyond),
    await propose(changes, "notes"),
  ];
  expect(refused.map(({ status }) => status)).toEqual([403, 403, 403]);
});

it("does not replay an answer to a caller that has since lost the task", async () => {
  const { as, dir, gateway } = await startGateway({ config: { keys: [key("app")] } });
  const repeat = async () => (await as("app").invoke(chat("hi"), { headers: { "idempotency-key": "k" } })).status;
  expect(await repeat()).toBe(200);
  writeFiles(dir, { "config/gateway.yaml": stringify({ keys: [key("app", ["module"], { tasks: ["roster.*"] })] }) });
  await gateway.live.reload();
  expect(await repeat()).toBe(403);
});

it("suggests a task only if the caller has it and the key is like it", async () => {
  const { as } = await startGateway({ config });
  const suggestionFor = async (task_key) => (await as("rostering").invoke({ task_key })).body.error.details?.suggestion;
  for (const like of ["roster.rebalance.v1", "roster.auto_rebalance.v2", "roster.auto_rebalance"]) {
    expect(await suggestionFor(like)).toBe("roster.auto_rebalance.v1");
  }
  for (const unlike of ["chat.generl.v1", "wages.check.v1"]) expect(await suggestionFor(unlike)).toBeUndefined();
});

it("names an unlimited caller to a limited operator only once it has called one of that operator's tasks", async () => {
  const { as, url, vendor } = await startGateway({ config: { keys: [...config.keys, key("anything")] } });
  const ops = await signedIn(url, "ops");
  const options = async () =>
    (await ops.get("/calls?status=error")).html.match(/(?<=<option value=")(rostering|anything|root)/g);
  await as("anything").invoke(chat("hi"));
  expect(await options()).toEqual(["rostering"]);
  vendor.reply("{}");
  await as("anything").invoke(ROSTER_CALL);
  expect(await options()).toEqual(["rostering", "anything"]);
});

it("names no other task on a limited operator's overview, in the first steps or a failed reload", async () => {
  const { url, dir, gateway } = await startGateway({ config });
  writeFiles(dir, task("wages_check", "{{#open}}"));
  await gateway.live.reload();
  const overview = async (name) => (await (await signedIn(url, name)).get("")).text;
  expect(await overview("root")).toMatch(/reload failed.*wages_check.*chat\.general/);
  expect(await overview("ops")).toContain("reload failed");
  expect(await overview("ops")).not.toMatch(/wages_check|chat\.general/);
});
