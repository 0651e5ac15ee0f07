import { expect, it, onTestFinished, vi } from "vitest";
import { gate } from "../../support/async.js";
import { chat, key, matrixFor, startGateway, task } from "../../support/gateway.js";
import { describeEachSetUp } from "../../support/private-servers.js";

// At $1 a token out and nothing in, a call reserves $10 and costs what the fake vendor says, $5 by default.
const files = task("a_b", "Go.", { model_hints: { max_tokens: 10 } });
const models = (vendor) =>
  matrixFor(vendor, { models: { mini: { provider: "fake", model: "m", price: { input: 0, output: 1e6 } } } });
const CALL = { task_key: "a.b.v1" };
const budgetOf = (usd, per = "month") => ({ keys: [key("app", ["module"], { budget: { usd, per } }), key("other")] });
const alertsIn = (logs) => logs.flatMap(({ event }) => (event ? [[event.percent, event.spent_usd]] : []));

describeEachSetUp("a budget", ({ env }) => {
  it("lets through only the calls whose worst cases fit together", async () => {
    const { as, vendor, gateway } = await startGateway({ env: await env(), files, models, config: budgetOf(50) });
    const { hold, open } = gate();
    vendor.always({ hold, usage: { input: 1, output: 10 } });
    const refusals = [];
    const calls = Array.from({ length: 60 }, async () => {
      const reply = await as("app").invoke(CALL);
      if (reply.status !== 200) refusals.push(reply);
    });
    await expect.poll(() => refusals.length).toBe(55);
    expect(refusals[0].body.error).toMatchObject({ code: "BUDGET_EXCEEDED", details: { retryable: true } });
    open();
    await Promise.all(calls);

    expect(vendor.requests).toHaveLength(5);
    expect((await as("app").get("/llm/usage")).body.total).toMatchObject({ calls: 60, errors: 55, cost_usd: 50 });
    expect(await gateway.store.db.selectFrom("budget_reservations").selectAll().execute()).toEqual([]);
    expect((await as("other").invoke(CALL)).status).toBe(200);
  });

  it("settles to the real cost, announces 80% and 100% once, and survives a restart and a flush", async () => {
    const options = { env: await env(), files, models, config: budgetOf(50) };
    const first = await startGateway(options);
    const statuses = [];
    for (let n = 0; n < 11; n++) statuses.push((await first.as("app").invoke(CALL)).status);
    expect(statuses).toEqual([...Array(9).fill(200), 429, 429]);
    expect(alertsIn(first.logs)).toEqual([
      [80, 40],
      [100, 45],
    ]);
    await first.gateway.redis?.flushall();
    await first.stop();

    const second = await startGateway({ ...options, dir: first.dir, vendor: first.vendor });
    const { body, headers } = await second.as("app").invoke(CALL);
    expect(body.error.message).toMatch(/"app" has spent \$45.00 of its \$50.00 a month.*starts again on \d{4}-\d\d-01/);
    expect(Number(headers.get("retry-after"))).toBeGreaterThan(0);
    expect(alertsIn(second.logs)).toEqual([]);
  });

  it("reserves again before it retries an answer that broke off and was billed", async () => {
    const retrying = (vendor) => ({ ...models(vendor), retry: { max_retries: 5, base_ms: 1 } });
    const { as, vendor } = await startGateway({ env: await env(), files, models: retrying, config: budgetOf(25) });
    const usage = { prompt_tokens: 1, completion_tokens: 10 };
    vendor.always({ body: { choices: [{ message: { content: "x".repeat(40) }, finish_reason: "error" }], usage } });
    expect((await as("app").invoke(CALL)).body.error.code).toBe("BUDGET_EXCEEDED");
    expect(vendor.requests).toHaveLength(2);
    expect((await as("app").get("/llm/usage")).body.total.cost_usd).toBe(20);
  });

  it("is shared by the keys and tasks that its pattern matches", async () => {
    const config = { keys: [key("app"), key("other")], task_budgets: { "a.*": { usd: 15, per: "day" } } };
    const { as } = await startGateway({ env: await env(), files, models, config });
    expect([(await as("app").invoke(CALL)).status, (await as("other").invoke(CALL)).status]).toEqual([200, 200]);
    expect((await as("app").invoke(CALL)).body.error.details).toMatchObject({ scope: "task:a.*", spent_usd: 10 });
    expect((await as("app").invoke(chat("hi"))).status).toBe(200);
  });

  it("gets back what a failed call reserved, and what a crashed 0.1.0 gateway did", async () => {
    const { as, vendor, gateway } = await startGateway({ env: await env(), files, models, config: budgetOf(10) });
    vendor.reply({ status: 400 });
    expect((await as("app").invoke(CALL)).status).toBe(502);
    const { db } = gateway.store;
    const orphan = { call_id: "crashed", scope: "key:app", usd: 10, expires_at: "2999-01-01T00:00:00.000Z" };
    await db.insertInto("budget_reservations").values(orphan).execute();
    expect((await as("app").invoke(CALL)).status).toBe(429);
    await db
      .updateTable("budget_reservations")
      .set({ expires_at: new Date().toISOString() })
      .where("call_id", "=", "crashed")
      .execute();
    await expect.poll(async () => (await as("app").invoke(CALL)).status, { interval: 250 }).toBe(200);
  });

  it("counts a crashed gateway's reservation as spent, in that budget alone", async () => {
    const { as, gateway } = await startGateway({ env: await env(), files, models, config: budgetOf(30) });
    const { db } = gateway.store;
    expect((await as("app").invoke(CALL)).status).toBe(200);
    const { day } = await db.selectFrom("daily_spend").select("day").executeTakeFirst();
    const orphan = (scope, usd) => ({ call_id: "crashed", scope, usd, expires_at: "2000", day });
    const forfeit = async (row) => {
      await db.insertInto("budget_reservations").values(row).execute();
      await expect.poll(() => db.selectFrom("budget_reservations").selectAll().execute()).toEqual([]);
      return (await as("app").invoke(CALL)).body;
    };
    expect((await forfeit(orphan("key:other", 30))).status).toBe("ok");
    expect((await forfeit(orphan("key:app", 15))).error).toMatchObject({
      code: "BUDGET_EXCEEDED",
      details: { retryable: false },
    });
  });
});

it("keeps the reservation of a call that outlasts its lease", async () => {
  const { as, vendor, gateway } = await startGateway({ files, models, config: budgetOf(10) });
  const { hold, open } = gate();
  vendor.reply({ hold });
  const slow = as("app").invoke(CALL);
  await expect.poll(() => vendor.requests.length).toBe(1);
  const { db } = gateway.store;
  await db.updateTable("budget_reservations").set({ expires_at: "2000" }).execute();
  const expiry = async () => (await db.selectFrom("budget_reservations").selectAll().executeTakeFirst()).expires_at;
  await expect.poll(async () => (await expiry()) > new Date().toISOString()).toBe(true);
  expect((await as("app").invoke(CALL)).status).toBe(429);
  open();
  expect((await slow).status).toBe(200);
});

it("starts a day's budget again at midnight in the configured zone", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2030-01-31T23:59:00+11:00") });
  onTestFinished(() => void vi.useRealTimers());
  const config = { ...budgetOf(10, "day"), timezone: "Australia/Sydney" };
  const app = (await startGateway({ files, models, config })).as("app");
  await app.invoke(CALL);
  expect((await app.invoke(CALL)).headers.get("retry-after")).toBe("60");
  vi.setSystemTime(new Date("2030-02-01T00:00:00+11:00"));
  expect((await app.invoke(CALL)).status).toBe(200);
});

it("caps the answer only under a budget, and raises no alert for a call that could never fit", async () => {
  const { as, vendor, logs } = await startGateway({ files, models, config: budgetOf(5000) });
  await as("app").invoke(chat("hi"));
  await as("other").invoke(chat("hi"));
  expect(vendor.requests.map(({ body }) => body.max_tokens ?? body.max_completion_tokens)).toEqual([4096, undefined]);

  const small = await startGateway({ files, models, config: budgetOf(100) });
  expect((await small.as("app").invoke(chat("hi"))).body.error.message).toMatch(/lower the task's max_tokens/);
  expect([...alertsIn(logs), ...alertsIn(small.logs)]).toEqual([]);
});

it("uses no model of unknown price under a budget", async () => {
  const unpriced = (vendor) => matrixFor(vendor, { models: { odd: { provider: "fake", model: "home-made" } } });
  const { as, vendor } = await startGateway({ files, models: unpriced, config: budgetOf(50) });
  expect((await as("app").invoke(CALL)).body.error).toMatchObject({
    code: "FORBIDDEN",
    details: { unpriced_models: ["odd"] },
  });
  expect(vendor.requests).toEqual([]);
  expect((await as("other").invoke(CALL)).body.cost_usd).toBeNull();
});
