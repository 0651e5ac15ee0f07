import { expect, it } from "vitest";
import { MISSED_BEATS } from "../../src/gateway/calls/running-calls.js";
import { serve } from "../support/cli.js";
import { chat, gatewayFolder, key, matrixFor, ROSTER_CALL, startGateway } from "../support/gateway.js";
import { describeEachStore } from "../support/stores.js";
import { tempVendor } from "../support/temp-vendor.js";

const config = { keys: [key("app", ["admin"], { budget: { usd: 5, per: "day" } })] };

const rows = ({ gateway }, table) => gateway.store.db.selectFrom(table).selectAll().execute();
const spent = async (started) =>
  (await rows(started, "daily_spend")).filter(({ module }) => module).reduce((sum, { usd }) => sum + usd, 0);

/** Stands in for the half minute in which a silent gateway comes to be taken for dead. */
async function beat(gateways, times = MISSED_BEATS + 1) {
  for (let count = 0; count < times; count++) {
    await Promise.all(gateways.map(({ gateway }) => gateway.runningCalls.heartbeat()));
  }
}

/** Makes the vendor keep its next request until the function that this gives is called. */
function holdNext(vendor) {
  let release;
  const hold = new Promise((resolve) => {
    release = resolve;
  });
  vendor.reply({ hold });
  return release;
}

describeEachStore("calls that last", ({ env: newEnv }) => {
  async function setUp(models = matrixFor) {
    const [vendor, env] = [await tempVendor(), await newEnv()];
    const dir = gatewayFolder({ config, models: models(vendor) });
    return { vendor, env, dir, start: () => startGateway({ dir, env, vendor }) };
  }

  it("are logged once each when their gateway is killed, while a live gateway's are left to finish", async () => {
    const { vendor, env, dir, start } = await setUp();
    const [doomed, live, other] = [await serve(dir, { env }), await start(), await start()];
    const release = holdNext(vendor);
    const slow = live.as("app").invoke(chat("slow, and alive"));
    await expect.poll(() => vendor.requests.length).toBe(1);
    vendor.reply({ fault: "hang" }, { chunks: ["Half of an answer "], fault: "stall" });
    const lost = [doomed.as("app").invoke(ROSTER_CALL)];
    await expect.poll(() => vendor.requests.length).toBe(2);
    lost.push(doomed.as("app").stream(chat("Ring 0412 345 678")));
    const ended = Promise.allSettled(lost);
    await expect.poll(() => rows(live, "running_calls")).toHaveLength(3);
    expect(JSON.stringify(await rows(live, "running_calls"))).not.toMatch(/Aroha|345 678/);
    await doomed.kill("SIGKILL");
    await ended;

    await beat([live, other], 2);
    expect(await other.as("app").calls()).toEqual([]);
    await beat([live, other], 2 * MISSED_BEATS);
    const events = await other.as("app").calls();
    const interrupted = { module: "app", status: "error", error_code: "INTERRUPTED", model: "fake-mini", text: null };
    expect(events).toMatchObject([
      { ...interrupted, task_key: "chat.general.v1", attempts: [{ kind: "chat", usage: { estimated: true } }] },
      { ...interrupted, task_key: ROSTER_CALL.task_key, redactions: { PERSON: 1 } },
    ]);
    const { prompt } = (await other.as("app").get(`/llm/calls/${events[1].id}`)).body;
    expect(prompt.map(({ parts }) => parts.map(({ text }) => text).join(""))).toEqual(
      vendor.requests[1].body.messages.map(({ content }) => content),
    );
    expect([...live.logs, ...other.logs].filter(({ error_code }) => error_code === "INTERRUPTED")).toHaveLength(2);
    expect(await rows(live, "budget_reservations")).toHaveLength(1);
    const forfeited = (await rows(live, "daily_spend")).filter(({ module }) => !module);
    expect(forfeited).toMatchObject([{ task: "key:app", usd: expect.toSatisfy((usd) => usd > 0) }]);
    expect(events.every(({ cost_usd }) => cost_usd > 0)).toBe(true);
    expect(await spent(live)).toBeCloseTo(events[0].cost_usd + events[1].cost_usd, 10);

    release();
    expect((await slow).body.status).toBe("ok");
    await beat([other], 1);
    expect((await other.as("app").get("/llm/usage")).body.total).toMatchObject({ calls: 3, errors: 2 });
    expect([await rows(live, "running_calls"), await rows(live, "budget_reservations")]).toEqual([[], []]);
  });

  it("get their true event and cost when a gateway that was taken for dead comes back", async () => {
    const { vendor, env, dir, start } = await setUp();
    const [frozen, other] = [await serve(dir, { env }), await start()];
    const release = holdNext(vendor);
    const answer = frozen.as("app").invoke(chat("hi"));
    await expect.poll(() => rows(other, "running_calls")).toHaveLength(1);
    // Holding the lock keeps the gateway from being frozen in the middle of a write.
    await other.gateway.store.db.transaction().execute(async (transaction) => {
      await transaction.selectFrom("settings").selectAll().execute();
      frozen.child.kill("SIGSTOP");
    });
    await beat([other], MISSED_BEATS + 2);
    expect(await other.as("app").calls()).toMatchObject([{ error_code: "INTERRUPTED" }]);

    frozen.child.kill("SIGCONT");
    release();
    const { id, cost_usd } = (await answer).body;
    expect(await other.as("app").calls()).toMatchObject([{ id, status: "ok", error_code: null, cost_usd }]);
    const { total } = (await other.as("app").get("/llm/usage")).body;
    expect(total).toMatchObject({ calls: 1, errors: 0, input_tokens: 10, output_tokens: 5, cost_usd });
    expect(await spent(other)).toBeCloseTo(cost_usd, 10);
  });

  it("are noted again with each request to a vendor, and leave no note at a stop", async () => {
    const { vendor, start } = await setUp((vendor) => matrixFor(vendor, { retry: { max_retries: 1, base_ms: 1 } }));
    const [started, other] = [await start(), await start()];
    const noted = async () =>
      (await rows(other, "running_calls")).map(({ record }) => JSON.parse(record).event.attempts);
    vendor.reply(async () => {
      await expect.poll(noted).toMatchObject([[{ outcome: "cancelled" }]]);
      return { status: 500 };
    });
    const release = holdNext(vendor);
    const answer = started.as("app").invoke(chat("hi"));
    await expect.poll(noted).toMatchObject([[{ http_status: 500 }, { outcome: "cancelled" }]]);
    release();
    await answer;
    await started.stop();
    expect(await noted()).toEqual([]);
  });
});

it("writes nothing for a call that has only just gone to a vendor", async () => {
  const started = await startGateway();
  const { runningCalls } = started.gateway;
  let isDescribed = false;
  const describe = () => {
    isDescribed = true;
  };
  runningCalls.add({ since: Number.POSITIVE_INFINITY, hasChanged: true, isNoted: false, describe });
  const release = holdNext(started.vendor);
  const answer = started.invoke(chat("hi"));
  await expect.poll(() => rows(started, "running_calls")).toHaveLength(1);
  release();
  expect([(await answer).status, isDescribed]).toEqual([200, false]);
});
