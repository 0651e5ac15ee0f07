import { expect, it } from "vitest";
import { LOCAL_CALLER } from "../../../src/gateway/auth/caller.js";
import { appendAudit, listAudit, verifyAudit } from "../../../src/governance/audit/audit-log.js";
import { serve, tiergate } from "../../support/cli.js";
import { startGateway, task } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { writeFiles } from "../../support/temp-dir.js";

const append = (store, n) => appendAudit(store, { action: "noted", actor: "test", details: { n, odd: "\0\ud800" } });

describeEachStore("the audit log", ({ open, env }) => {
  const filled = async () => {
    const store = await open();
    for (const n of [1, 2, 3]) await append(store, n);
    return store;
  };

  it("stays one chain while several gateways append", async () => {
    const first = await startGateway({ env: await env() });
    const second = await serve(first.dir, { env: first.gateway.env });
    const { store } = first.gateway;
    const appends = Array.from({ length: 20 }, (_, n) =>
      (n % 2 ? first : second).post("/llm/tasks/chat.general.v1/disable"),
    );
    // The second gateway's start made one entry too.
    const [meanwhile] = await Promise.all([verifyAudit(store), ...appends]);
    expect([meanwhile.fault, await verifyAudit(store)]).toMatchObject([null, { entries: 21, fault: null }]);
    expect((await listAudit(store, LOCAL_CALLER, { before: 10, limit: 2 })).map(({ seq }) => seq)).toEqual([9, 8]);
  });

  it.each([
    ["Entry 2 has been altered", (db) => db.updateTable("audit_log").set({ actor: "other" }).where("seq", "=", 2)],
    ["Entry 1 is missing", (db) => db.deleteFrom("audit_log").where("seq", "=", 1)],
    ["it had 3 entries and has 2", (db) => db.deleteFrom("audit_log").where("seq", "=", 3)],
    ["it had 3 entries and has 0", (db) => db.deleteFrom("audit_log")],
    ["past its recorded end", (db) => db.deleteFrom("settings")],
  ])("finds that: %s", async (fault, damage) => {
    const store = await filled();
    await damage(store.db).execute();
    expect((await verifyAudit(store)).fault).toContain(fault);
  });

  it("fills a page for a caller that is held to some tasks, past the entries that it may not read", async () => {
    const store = await open();
    for (const task of ["a.b.v1", "z.z.v1", "a.c.v1.0", undefined, "z.z.v1", "z.z.v1", "a.b.v1", "z.z.v1"]) {
      await appendAudit(store, { action: "noted", actor: "test", details: { task } });
    }
    const caller = { name: "ops", roles: ["operator"], tasks: ["a.*"] };
    const page = async (before) => (await listAudit(store, caller, { before, limit: 2 })).map(({ seq }) => seq);
    expect([await page(), await page(3)]).toEqual([[7, 3], [1]]);
  });

  it("does not let a new entry hide a cut", async () => {
    const store = await filled();
    await store.db.deleteFrom("audit_log").where("seq", "=", 3).execute();
    await append(store, 4);
    expect((await verifyAudit(store)).fault).toBe("Entry 3 is missing.");
  });

  it("finds a log that was rewritten whole, given a head kept elsewhere", async () => {
    const store = await filled();
    const { head } = await verifyAudit(store);
    await append(store, 4);
    expect((await verifyAudit(store, head)).fault).toBeNull();
    for (const table of ["audit_log", "settings"]) await store.db.deleteFrom(table).execute();
    for (const n of [7, 8, 9]) await append(store, n);
    expect((await verifyAudit(store, head)).fault).toContain("rewritten");
  });
});

it("records reloads and switches, and the command fails on an edit", async () => {
  const { dir, gateway, post } = await startGateway({ watch: true });
  await post("/llm/tasks/chat.general.v1/disable");
  writeFiles(dir, task("a_b", "New."));
  await expect
    .poll(async () => (await listAudit(gateway.store, LOCAL_CALLER)).map(({ action }) => action))
    .toEqual(expect.arrayContaining(["reloaded", "task_disabled"]));
  expect((await tiergate(["audit", "list", "--dir", dir])).stdout).toMatch(/task_disabled +local/);
  expect((await tiergate(["audit", "verify", "--dir", dir])).code).toBe(0);
  await gateway.store.db.updateTable("audit_log").set({ action: "task_enabled" }).execute();
  expect(await tiergate(["audit", "verify", "--dir", dir])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("Entry 1 has been altered"),
  });
});
