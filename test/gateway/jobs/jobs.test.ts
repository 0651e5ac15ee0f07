import { expect, it } from "vitest";
import { stringify } from "yaml";
import { createClient } from "../../../src/client/index.js";
import { gate } from "../../support/async.js";
import { tiergate } from "../../support/cli.js";
import { chat, gatewayFolder, key, matrixFor, startGateway, task } from "../../support/gateway.js";
import { OWN_REDIS, startRedis } from "../../support/private-servers.js";
import { describeWith } from "../../support/services.js";
import { describeEachStore } from "../../support/stores.js";
import { writeFiles } from "../../support/temp-dir.js";
import { ended, keyed, startWithWorkers, submit } from "./support.js";

const withRedis = async (env = {}) => ({ ...env, REDIS_URL: (await startRedis()).url });

it("names the setting when there is no Redis", async () => {
  const { post, get } = await startGateway();
  for (const { status, body } of [await post("/llm/jobs", chat("hi")), await get("/llm/jobs/1")])
    expect([status, body.error.message]).toEqual([503, expect.stringContaining("REDIS_URL")]);
  expect(await tiergate(["worker", "--dir", gatewayFolder()])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Set REDIS_URL"),
  });
});

describeWith(OWN_REDIS, "a job", () => {
  describeEachStore("from end to end", ({ env }) => {
    it("is queued, runs and completes, unreadable in Redis and to other modules throughout", async () => {
      const redis = await startRedis();
      const config = { keys: [key("app"), key("other", ["admin"])] };
      const { as, vendor, gateway } = await startGateway({ env: { ...(await env()), REDIS_URL: redis.url }, config });
      const { hold, open } = gate();
      vendor.reply({ hold, text: "[PERSON_1] went swimming." });
      const id = await submit(as("app"), chat("Where did Aroha Ngata go swimming?"));
      const read = async () => (await as("app").get(`/llm/jobs/${id}`)).body;
      expect(await read()).toEqual({ id, state: "queued", result: null, error: null });
      const sealed = Buffer.from(await redis.client.hget(`tiergate:job:${id}`, "order"), "base64url");
      expect((await redis.dump()) + sealed).not.toMatch(/Aroha|swimming/);

      await gateway.startWorkers();
      await expect.poll(async () => (await read()).state).toBe("running");
      open();
      const { result } = await ended(as("app"), id);
      expect(result.text).toBe("Aroha Ngata went swimming.");
      expect(await as("app").calls()).toMatchObject([{ id: result.id, module: "app", status: "ok" }]);
      expect(await redis.dump()).not.toMatch(/Aroha|swimming/);
      expect((await as("other").get(`/llm/jobs/${id}`)).status).toBe(404);
      expect((await as("app").get("/llm/jobs/meta")).status).toBe(404);
    });
  });

  it("works through the typed client", async () => {
    const { url } = await startWithWorkers({ env: await withRedis() });
    const { jobs } = createClient({ baseUrl: url });
    expect((await jobs.wait((await jobs.submit(chat("hi"))).id)).text).toBe("OK");
  });

  it("is checked at once, and counts once against the rate limit", async () => {
    const config = { keys: [key("app", ["module"], { rate_limit: { per_minute: 4 } })] };
    const app = (await startWithWorkers({ env: await withRedis(), config })).as("app");
    const codeOf = async (call) => (await app.post("/llm/jobs", call)).body.error.code;
    expect(await codeOf({ task_key: "chat.general.v1" })).toBe("PROMPT_VARIABLE_MISSING");
    expect(await codeOf({ task_key: "no.such.v1" })).toBe("PROMPT_NOT_FOUND");
    expect(await codeOf(chat("hi", { stream: true }))).toBe("INVALID_REQUEST");
    for (const text of ["one", "two"])
      expect((await ended(app, await submit(app, chat(text)))).state).toBe("completed");
    expect(await codeOf(chat("hi"))).toBe("RATE_LIMITED");
    expect(await app.calls("?status=rejected")).toHaveLength(4);
  });

  it("is tried again only after a fault that may pass, and only so often", async () => {
    const started = await startWithWorkers({ env: await withRedis(), config: { jobs: { attempts: 2 } } });
    const run = async (...replies) => {
      started.vendor.reset();
      started.vendor.reply(...replies);
      const { state, error } = await ended(started, await submit(started, chat("hi")));
      return [state, error?.code, started.vendor.requests.length];
    };
    expect(await run({ status: 500 })).toEqual(["completed", undefined, 2]);
    expect(await run({ status: 400 })).toEqual(["failed", "PROVIDER_ERROR", 1]);
    expect(await run({ status: 500 }, { status: 500 })).toEqual(["failed", "PROVIDER_ERROR", 2]);
  });

  it("waits its turn under the concurrency limit", async () => {
    const started = await startWithWorkers({ env: await withRedis(), config: { jobs: { concurrency: 2 } } });
    const { hold, open } = gate();
    started.vendor.always({ hold });
    const ids = await Promise.all(Array.from({ length: 5 }, () => submit(started, chat("hi"))));
    await expect.poll(() => started.vendor.requests.length).toBe(2);
    const states = await Promise.all(ids.map(async (id) => (await started.get(`/llm/jobs/${id}`)).body.state));
    expect(states.sort()).toEqual(["queued", "queued", "queued", "running", "running"]);
    open();
    for (const id of ids) expect((await ended(started, id)).state).toBe("completed");
  });

  it("waits for a budget that is busy, and fails on one that is spent", async () => {
    const { as, vendor } = await startWithWorkers({
      env: await withRedis(),
      files: task("a_b", "Go.", { model_hints: { max_tokens: 10 } }),
      models: (at) =>
        matrixFor(at, { models: { m: { provider: "fake", model: "m", price: { input: 0, output: 1e6 } } } }),
      config: { keys: [key("app", ["module"], { budget: { usd: 15, per: "month" } })], jobs: { attempts: 1 } },
    });
    const { hold, open } = gate();
    vendor.reply({ hold });
    const ids = await Promise.all([1, 2].map(() => submit(as("app"), { task_key: "a.b.v1" })));
    await expect
      .poll(() => as("app").calls())
      .toContainEqual(expect.objectContaining({ error_code: "BUDGET_EXCEEDED" }));
    open();
    for (const id of ids) expect((await ended(as("app"), id)).state).toBe("completed");
    expect((await ended(as("app"), await submit(as("app"), { task_key: "a.b.v1" }))).error.code).toBe(
      "BUDGET_EXCEEDED",
    );
  });

  it("does not run for a key that has since been revoked", async () => {
    const config = { keys: [key("app"), key("ops", ["admin"])] };
    const { as, dir, vendor, gateway } = await startGateway({ env: await withRedis(), config });
    await submit(as("app"), chat("hi"));
    writeFiles(dir, { "config/gateway.yaml": stringify({ keys: config.keys.slice(1) }) });
    await gateway.live.reload();
    await gateway.startWorkers();
    await expect.poll(() => as("ops").calls()).toMatchObject([{ module: "app", error_code: "FORBIDDEN" }]);
    expect(vendor.requests).toEqual([]);
  });

  it("keeps its result from a caller that has since lost the task", async () => {
    const { as, dir, gateway } = await startWithWorkers({ env: await withRedis(), config: { keys: [key("app")] } });
    const { id } = await ended(as("app"), await submit(as("app"), chat("hi")));
    writeFiles(dir, { "config/gateway.yaml": stringify({ keys: [key("app", ["module"], { tasks: ["roster.*"] })] }) });
    await gateway.live.reload();
    expect((await as("app").get(`/llm/jobs/${id}`)).status).toBe(403);
  });

  it("is made once for an Idempotency-Key and a module", async () => {
    const { as, vendor } = await startWithWorkers({ env: await withRedis(), config: { keys: [key("a"), key("b")] } });
    const ids = await Promise.all(Array.from({ length: 6 }, () => submit(as("a"), chat("hi"), keyed("k"))));
    await ended(as("a"), ids[0]);
    const again = await as("a").post("/llm/jobs", chat("hi"), keyed("k"));
    expect([...new Set(ids)]).toEqual([again.body.id]);
    expect([again.headers.get("idempotent-replayed"), vendor.requests.length]).toEqual(["true", 1]);
    expect((await as("a").post("/llm/jobs", chat("other"), keyed("k"))).status).toBe(409);
    expect(await submit(as("b"), chat("hi"), keyed("k"))).not.toBe(ids[0]);
  });

  it("expires, whether or not it ran", async () => {
    const redis = await startRedis();
    const started = await startGateway({ env: { REDIS_URL: redis.url }, config: { jobs: { ttl_seconds: 2 } } });
    const isGone = (id) => expect.poll(async () => (await started.get(`/llm/jobs/${id}`)).status).toBe(404);
    await isGone(await submit(started, chat("never run")));
    await started.gateway.startWorkers();
    await isGone(await submit(started, chat("run")));
    expect(started.vendor.requests).toHaveLength(1);
    expect(await redis.client.keys("*job_*")).toEqual([]);
  });

  it("fails if the queue has lost it", async () => {
    const redis = await startRedis();
    const started = await startGateway({ env: { REDIS_URL: redis.url } });
    const id = await submit(started, chat("hi"));
    await redis.client.del(await redis.client.keys("tiergate:queue:*"));
    expect((await ended(started, id)).error.message).toMatch(/lost.*Submit it again/);
  });

  it("belongs to the gateways that share its secret", async () => {
    const env = await withRedis();
    const stranger = await startWithWorkers({ env: { ...env, TIERGATE_SECRET: "another secret" } });
    const front = await startGateway({ env: { ...env, TIERGATE_SECRET: "our secret" } });
    const id = await submit(front, chat("hi"));
    const worker = await startWithWorkers({ env: { ...env, TIERGATE_SECRET: "our secret" } });
    expect((await ended(front, id)).state).toBe("completed");
    expect([stranger.vendor.requests.length, worker.vendor.requests.length]).toEqual([0, 1]);
    expect((await stranger.get(`/llm/jobs/${id}`)).status).toBe(404);
  });
});
