import { parse } from "csv-parse/sync";
import { sql } from "kysely";
import { expect, it } from "vitest";
import { LOCAL_CALLER } from "../../../src/gateway/auth/caller.js";
import { exportCalls } from "../../../src/gateway/calls/export.js";
import { eachCallPage, listCalls } from "../../../src/gateway/calls/read-calls.js";
import { reportUsage } from "../../../src/gateway/calls/usage.js";
import { addToUsageTotals } from "../../../src/gateway/calls/usage-totals.js";
import { createBatchWriter } from "../../../src/gateway/calls/write-calls.js";
import { collect } from "../../support/async.js";
import { startGateway } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { clock, logCalls, recordOf } from "./usage-support.js";

describeEachStore("usage", ({ open, env }) => {
  it("totals by day in the configured zone, and by module, task, model and variant", async () => {
    const store = await open();
    await logCalls(store, [
      { time: "2030-01-31T12:59:59Z" },
      {
        time: "2030-01-31T13:00:00Z",
        module: "rosters",
        task_key: "c.d.v1",
        cost_usd: null,
        model: "own",
        variant: "b",
      },
      { time: "2030-01-31T14:00:00Z", status: "rejected", cost_usd: 0, model: null, variant: null },
      { time: "2030-02-01T13:00:00Z" },
    ]);
    const report = (query) =>
      reportUsage(store, LOCAL_CALLER, { from: "2030-01-31", to: "2030-02-01", ...query }, clock);
    const callsBy = async (group_by, more = {}) =>
      (await report({ group_by, ...more })).rows.map(({ key, calls }) => `${key} ${calls}`).join();
    expect(await callsBy("day")).toBe("2030-01-31 1,2030-02-01 2");
    expect(await callsBy("hour")).toBe("2030-01-31T23 1,2030-02-01T00 1,2030-02-01T01 1");
    expect(await callsBy("module")).toBe("app 2,rosters 1");
    expect(await callsBy("task")).toBe("a.b.v1 2,c.d.v1 1");
    expect(await callsBy("model")).toBe("null 1,mini 1,own 1");
    expect(await callsBy("variant", { module: "rosters" })).toBe("b 1");
    const { total } = await report({ group_by: "day" });
    expect(total).toMatchObject({ calls: 3, error_rate: 1 / 3, input_tokens: 30, cost_usd: 0.5, unpriced_calls: 1 });
    await expect(report({ from: "2030-03-01" })).rejects.toThrow(/no later than/);
  });

  it("gives latency percentiles within 7%", async () => {
    const store = await open();
    await logCalls(
      store,
      Array.from({ length: 1000 }, (_, n) => ({ latency_ms: (n + 1) * 10 })),
    );
    const { latency_ms } = (await reportUsage(store, LOCAL_CALLER, { group_by: "day" }, clock)).total;
    for (const [name, exact] of Object.entries({ p50: 5000, p95: 9500, p99: 9900 }))
      expect(Math.abs(latency_ms[name] / exact - 1)).toBeLessThan(0.07);
  });

  it("counts a batch once when it is written again after a lost commit", async () => {
    const store = await open();
    const { write } = createBatchWriter(store, [addToUsageTotals(store)]);
    const [stored, fresh] = [recordOf(), recordOf()];
    await write([stored]);
    await Promise.all([write([stored, fresh], true), write([stored, fresh], true)]);
    expect((await reportUsage(store, LOCAL_CALLER, { group_by: "day" }, clock)).total.calls).toBe(2);
  });

  it("loses no event, and none of its batch, to an odd value", async () => {
    const store = await open();
    const odd = "nul \0, half \ud800 and more ".repeat(500);
    const events = await logCalls(store, [
      {},
      { model: odd, provider: odd, variant: odd, text: odd },
      { usage: { input_tokens: 1e30, output_tokens: 0.5 }, cost_usd: Number.NaN, latency_ms: Number.POSITIVE_INFINITY },
      { usage: { input_tokens: -1, output_tokens: Number.NaN }, cost_usd: 5e-324, latency_ms: -1 },
      { output: JSON.parse(`${"[".repeat(100_000)}${"]".repeat(100_000)}`) },
    ]);
    const { calls } = await listCalls(store, LOCAL_CALLER, { limit: 10 }, clock);
    expect(calls.map(({ id }) => id).sort()).toEqual(events.map(({ id }) => id).sort());
    expect(calls.find(({ id }) => id === events[1].id).text).toBe(odd);
  });

  it("misses no call when it passes over days without a match", async () => {
    const store = await open();
    const rare = [0, 719, 1440, 1441, 2879, 5000];
    const events = await logCalls(
      store,
      Array.from({ length: 6000 }, (_, n) => ({
        time: new Date(Date.UTC(2030, 0, 1) + n * 600_000).toISOString(),
        module: n % 2 === 0 || rare.includes(n) ? "even" : "odd",
        status: n % 2 === 1 || rare.includes(n) ? "error" : "ok",
      })),
    );
    const found = (
      await collect(eachCallPage(store, LOCAL_CALLER, { module: "even", status: "error", limit: 2 }, clock))
    ).flat();
    expect(found.map(({ id }) => id)).toEqual(rare.map((n) => events[n].id).reverse());
  });

  it("totals invented task keys under one name, and still finds their calls by the key that was sent", async () => {
    const { invoke, get, calls, gateway } = await startGateway({ env: await env() });
    const sentKeys = ["chat.general.v1", "chat.general.v99", ...Array.from({ length: 40 }, (_, n) => `made.up${n}.v1`)];
    await Promise.all(sentKeys.map((task_key) => invoke({ task_key, payload: "not an object" })));
    await Promise.all(sentKeys.map((task_key) => invoke({ task_key })));
    expect((await get("/llm/usage?group_by=task")).body.rows).toMatchObject([
      { key: "chat.general.v1", calls: 2 },
      { key: "unknown", calls: 82 },
    ]);
    expect((await get("/metrics")).text).not.toMatch(/made\.up|v99/);
    expect(await calls("?task_key=made.up7.v1")).toHaveLength(2);

    // So many that the search takes several steps, and asks the totals whether it may pass over the day.
    const guess = () => ({ ...recordOf({ task_key: "guess.v1", module: "guesser" }), isUnknownTask: true });
    const { write } = createBatchWriter(gateway.store, [addToUsageTotals(gateway.store)]);
    await write(Array.from({ length: 1200 }, guess));
    expect(await calls("?task_key=guess.v1&module=guesser&limit=1000")).toHaveLength(1000);
  });

  it("finds calls under several filters across many steps and pages", async () => {
    const store = await open();
    const events = await logCalls(
      store,
      Array.from({ length: 3000 }, (_, n) => ({
        time: new Date(Date.UTC(2030, 0, 1) + n * 1000).toISOString(),
        module: n % 2 === 0 ? "even" : "odd",
        status: n % 2 === 1 || n % 250 === 0 ? "error" : "ok",
        model: n < 1500 || n % 3 === 0 ? "mini" : "large",
      })),
    );
    const [from, to] = [events[400].time, events[2800].time];
    for (const match of [
      { module: "even", status: "error" },
      { module: "odd", status: "ok" },
      { module: "odd", status: "error", model: "mini" },
    ]) {
      const found = (
        await collect(eachCallPage(store, LOCAL_CALLER, { ...match, from, to, limit: 700 }, clock))
      ).flat();
      const matches = (event) => Object.entries(match).every(([name, value]) => event[name] === value);
      expect(found.map(({ id }) => id)).toEqual(
        events
          .slice(400, 2801)
          .filter(matches)
          .map(({ id }) => id)
          .reverse(),
      );
    }
  });

  it("deletes old calls in the background, and keeps their totals", async () => {
    const { gateway, calls } = await startGateway({ env: await env(), config: { calls: { retention_days: 7 } } });
    const daysAgo = (days) => ({ time: new Date(Date.now() - days * 86_400_000).toISOString() });
    const [kept] = await logCalls(gateway.store, [daysAgo(6.9), ...Array(250).fill(daysAgo(7.1))]);
    await gateway.watch();
    await expect.poll(async () => (await calls()).map(({ id }) => id), { interval: 250 }).toEqual([kept.id]);
    expect((await reportUsage(gateway.store, LOCAL_CALLER, { group_by: "day" }, clock)).total.calls).toBe(251);
  });

  it("answers 503 when the store fails on a read", async () => {
    const { get, gateway } = await startGateway({ env: await env() });
    await sql`alter table usage_totals rename to away`.execute(gateway.store.db);
    const { status, headers, body } = await get("/llm/usage");
    expect([status, headers.get("retry-after"), body.error.code]).toEqual([503, "1", "UNAVAILABLE"]);
  });

  it("exports every call, with no cell that a spreadsheet would run", async () => {
    const store = await open();
    const formulas = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"];
    const plain = ['Māori, "quoted";=1\nsecond line', "bell \u0007 \u009b \u2028"];
    await logCalls(
      store,
      [...formulas, ...plain, ...Array(440).fill("OK")].map((text) => ({ text })),
    );
    const csv = (await collect(exportCalls(store, LOCAL_CALLER, {}, clock, "csv"))).join("");
    const rows = parse(csv, { bom: true, columns: true });
    expect([csv[0], rows.length, rows[0].input_tokens]).toEqual(["\uFEFF", 450, "10"]);
    expect(new Set(rows.map(({ text }) => text))).toEqual(
      new Set([...formulas.map((text) => `'${text}`), plain[0], "bell \uFFFD \uFFFD \u2028", "OK"]),
    );
    const jsonl = (await collect(exportCalls(store, LOCAL_CALLER, {}, clock, "jsonl"))).join("");
    expect(jsonl).not.toMatch(/[\u009b\u2028]/);
    expect(
      jsonl
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).text),
    ).toEqual(expect.arrayContaining(plain));
  });
});
