import { expect, it, onTestFinished, vi } from "vitest";
import { gate } from "../../support/async.js";
import { chat, key, startGateway, task } from "../../support/gateway.js";
import { describeEachSetUp, OWN_REDIS, startRedis } from "../../support/private-servers.js";
import { describeWith } from "../../support/services.js";
import { writeFiles } from "../../support/temp-dir.js";

const cached = (body, ttl_seconds = 600) => task("a_b", body, { cache: { ttl_seconds } });
const files = cached("Greet {{WHO}}.");
const greet = (WHO, more = {}) => ({ task_key: "a.b.v1", payload: { WHO }, ...more });

describeEachSetUp("the cache", ({ env }) => {
  it("gives each caller its own names back, and logs a hit at no cost", async () => {
    const { invoke, stream, calls, vendor } = await startGateway({ env: await env(), files });
    vendor.always("Hello [PERSON_1].");
    expect((await invoke(greet("Aroha Ngata"))).body).toMatchObject({ text: "Hello Aroha Ngata.", cached: false });
    expect((await invoke(greet("Sarah Nguyen"))).body).toMatchObject({ text: "Hello Sarah Nguyen.", cached: true });
    expect((await stream(greet("David Smith"))).text).toBe("Hello David Smith.");
    expect(vendor.requests).toHaveLength(1);
    expect((await calls())[0]).toMatchObject({ cached: true, cost_usd: 0, attempts: [], model: "fake-mini" });
  });

  it("is private to a module, and misses on anything that can change the answer", async () => {
    const config = { keys: [key("a"), key("b")] };
    const { as, dir, gateway } = await startGateway({ env: await env(), files, config });
    const isHit = async (call, name = "a") => (await as(name).invoke(call)).body.cached;
    expect([await isHit(greet("all")), await isHit(greet("all"))]).toEqual([false, true]);
    expect(await isHit(greet("all"), "b")).toBe(false);
    expect(await isHit(greet("none"))).toBe(false);
    expect(await isHit(greet("all", { style_tokens: ["PLAIN"] }))).toBe(false);
    expect(await isHit(greet("all", { history: [{ role: "user", content: "Earlier." }] }))).toBe(false);
    expect(await isHit(greet("all", { tools: [{ name: "wave" }] }))).toBe(false);
    writeFiles(dir, task("a_b", "Greet {{WHO}}.", { cache: { ttl_seconds: 600 }, model_hints: { temperature: 0.1 } }));
    await gateway.live.reload();
    expect(await isHit(greet("all"))).toBe(false);
    expect([await isHit(chat("not opted in")), await isHit(chat("not opted in"))]).toEqual([false, false]);
  });

  it("shares one vendor request among identical calls, and goes on if the first caller leaves", async () => {
    const { invoke, vendor, gateway } = await startGateway({ env: await env(), files });
    const { hold, open } = gate();
    vendor.always({ hold });
    const leaving = new AbortController();
    const first = invoke(greet("all"), { signal: leaving.signal }).catch(() => undefined);
    await expect.poll(() => vendor.requests.length).toBe(1);
    const others = Array.from({ length: 10 }, () => invoke(greet("all")));
    await expect.poll(() => gateway.pipeline.inFlight()).toBe(11);
    leaving.abort();
    await expect.poll(() => vendor.requests.length).toBe(2);
    open();
    await first;
    expect((await Promise.all(others)).filter(({ body }) => body.cached)).toHaveLength(9);
    expect(vendor.requests).toHaveLength(2);
  });

  it("keeps no failure, refusal, question, cut answer or personal data that the model wrote", async () => {
    const { invoke, vendor } = await startGateway({ env: await env(), files });
    const unfit = [
      { status: 400 },
      { refusal: "No." },
      "NEED_CLARIFICATION",
      { finishReason: "length" },
      "Ask jo@example.org",
    ];
    vendor.reply(...unfit);
    for (let n = 0; n < unfit.length + 2; n++) await invoke(greet("all"));
    expect(vendor.requests).toHaveLength(unfit.length + 1);
  });

  it("forgets an answer when its time is up", async () => {
    const { invoke, vendor } = await startGateway({ env: await env(), files: cached("Greet {{WHO}}.", 1) });
    vendor.reply("Old", "New");
    await invoke(greet("all"));
    await expect.poll(async () => (await invoke(greet("all"))).body.text, { interval: 200 }).toBe("New");
  });
});

it("counts only the date of {{SYS}}", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const { invoke } = await startGateway({ files: cached("It is {{SYS}}."), config: { timezone: "Australia/Sydney" } });
  const hits = [];
  for (const time of ["2030-01-31T09:00", "2030-01-31T23:59", "2030-02-01T00:01"]) {
    vi.setSystemTime(new Date(`${time}:00+11:00`));
    hits.push((await invoke({ task_key: "a.b.v1" })).body.cached);
  }
  expect(hits).toEqual([false, true, false]);
});

describeWith(OWN_REDIS, "the cache in Redis", () => {
  it("holds tokens and no names, and treats a damaged entry as a miss", async () => {
    const redis = await startRedis();
    const { invoke, vendor } = await startGateway({ env: { REDIS_URL: redis.url }, files });
    vendor.always("Hello [PERSON_1].");
    await invoke(greet("Aroha Ngata"));
    expect(await redis.dump()).toContain("[PERSON_1]");
    expect(await redis.dump()).not.toMatch(/Aroha|Ngata/);
    await redis.client.set((await redis.client.keys("tiergate:cache:*"))[0], "{half");
    expect((await invoke(greet("Aroha Ngata"))).body).toMatchObject({ status: "ok", cached: false });
  });
});
