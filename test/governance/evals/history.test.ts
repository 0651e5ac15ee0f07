import { expect, test } from "vitest";
import { listRuns, readRun, saveRun } from "../../../src/governance/evals/history.js";
import { task } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { GREETER, JUDGED, startRunner, testOf, verdict } from "./support.js";

describeEachStore("test history", ({ env }) => {
  test("runs are listed newest first and by task, and read whole", async () => {
    const { run, gateway, vendor } = await startRunner({ files: GREETER, env: await env() });
    const { store } = gateway;
    vendor.always("OK \0 \ud800");
    const chat = testOf([{ contains: "OK" }]);
    const first = await run([chat, testOf([{ contains: "x" }], { task: "demo.greet.v1" })], { variants: "all" });
    const second = await run(chat);
    for (const each of [second, first]) await saveRun(store, each);

    const ids = async (filter) => (await listRuns(store, filter)).map(({ id }) => id);
    expect(await ids({})).toEqual([second.id, first.id]);
    expect(await ids({ task: "chat.general.v1", limit: 1 })).toEqual([second.id]);
    expect(await ids({ task: "demo.greet.v1" })).toEqual([first.id]);
    expect(await ids({ task: "demo.greet.v1.0" })).toEqual([first.id]);
    expect(await ids({ task: "demo.greet.v1\0" })).toEqual([]);
    expect(await readRun(store, first.id)).toEqual(first);
    expect(await readRun(store, "\0")).toBeUndefined();
  });

  test("checks see real values, which reach neither the evaluator's vendor nor the store", async () => {
    // The date and the code are personal only by the template's label and its declaration.
    const files = task("demo_card", "{{WHO}}, date of birth {{WHEN}}, known as {{CODE}}.", {
      variables: { CODE: { pii: "PERSON" } },
    });
    const { run, gateway, vendor } = await startRunner({ files, env: await env() });
    const variables = { WHO: "Aroha Ngata", WHEN: "14/03/1987", CODE: "zq-heron" };
    const echo = ({ body }) =>
      body.messages
        .at(-1)
        .content.match(/\[[A-Z_]+_\d+\]/g)
        .join(" and ");
    vendor.reply(
      (request) => `${echo(request)}. Write to made.up@example.org`,
      (request) => verdict(false, `${echo(request)}, and other@example.org`, [{ name: echo(request), passed: false }]),
    );
    const checks = [...Object.values(variables).map((contains) => ({ contains })), JUDGED];
    const result = await run(testOf(checks, { task: "demo.card.v1", variables }));
    await saveRun(gateway.store, result);

    expect(result.results[0].checks.map(({ status }) => status)).toEqual(["passed", "passed", "passed", "failed"]);
    expect(result.results[0].checks[3].reasoning).toContain("[PERSON]");
    const { db } = gateway.store;
    const rows = await Promise.all(
      ["test_runs", "internalmonologue"].map((name) => db.selectFrom(name).selectAll().execute()),
    );
    expect(JSON.stringify([rows, vendor.requests])).not.toMatch(/Aroha|Ngata|14\/03|heron|example\.org/);
  });
});

test("where content is not stored, a run holds no answer or reasoning", async () => {
  const { run, vendor } = await startRunner({ config: { calls: { store_content: false } } });
  vendor.reply("Marmalade", verdict(true, "Marmalade", [{ name: "Marmalade", passed: true }]));
  const result = await run(testOf([JUDGED]));
  expect(result.status).toBe("passed");
  expect(JSON.stringify(result)).not.toContain("Marmalade");
});

test("a variable that the policy masks is hidden from the evaluator too", async () => {
  const policy = { "config/policy.yaml": "pii: { actions: { DOB: mask } }" };
  const { run, vendor } = await startRunner({ files: { ...task("demo_card", "Date of birth: {{WHEN}}"), ...policy } });
  vendor.reply("Noted.", verdict(true));
  const result = await run(testOf([JUDGED], { task: "demo.card.v1", variables: { WHEN: "14/03/1987" } }));
  expect(result.status).toBe("passed");
  expect(JSON.stringify(vendor.requests)).not.toContain("14/03");
});
