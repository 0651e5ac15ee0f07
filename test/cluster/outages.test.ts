import { expect, it } from "vitest";
import { ended, startWithWorkers, submit } from "../gateway/jobs/support.js";
import { gate } from "../support/async.js";
import { serve } from "../support/cli.js";
import { chat, gatewayFolder, key, task } from "../support/gateway.js";
import { OWN_POSTGRES, OWN_REDIS, startPostgres, startRedis } from "../support/private-servers.js";
import { describeWith } from "../support/services.js";

const FAULTS = [
  ["dies", "crash", "start"],
  ["freezes", "freeze", "thaw"],
];
const readiness = ({ get }) => expect.poll(async () => (await get("/readyz")).body, { timeout: 30_000 });

/** Eight callers who keep calling until `stop`, which gives every reply. */
function keepCalling(client, call) {
  const replies = [];
  let isStopped = false;
  const callers = Array.from({ length: 8 }, async () => {
    while (!isStopped) {
      replies.push(await client.invoke(call));
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  });
  return {
    next(status) {
      const from = replies.length;
      return expect.poll(() => replies.slice(from).some((reply) => reply.status === status)).toBe(true);
    },
    async stop() {
      isStopped = true;
      await Promise.all(callers);
      return replies;
    },
  };
}

describeWith(OWN_POSTGRES, "when PostgreSQL", () => {
  it.each(FAULTS)(
    "%s in mid-traffic, calls are refused and every one is still accounted for",
    async (_, fail, mend) => {
      const postgres = await startPostgres();
      const started = await startWithWorkers({
        env: { DATABASE_URL: postgres.url },
        config: { keys: [key("app", ["module"], { budget: { usd: 100, per: "month" } })] },
      });
      const { vendor, gateway } = started;
      const app = started.as("app");
      const { hold, open } = gate();
      vendor.reply({ hold });
      const traffic = keepCalling(app, chat("hi"));
      await traffic.next(200);

      await postgres[fail]();
      open();
      await traffic.next(503);
      await readiness(started).toMatchObject({ ready: false, store: "down" });
      const reads = await Promise.all(["/llm/calls", "/llm/usage"].map((path) => app.get(path)));
      expect(reads.map(({ status, body }) => [status, body.error.code])).toEqual(Array(2).fill([503, "UNAVAILABLE"]));

      await postgres[mend]();
      await traffic.next(200);
      await readiness(started).toMatchObject({ ready: true });
      const replies = await traffic.stop();
      expect(new Set(replies.map(({ status }) => status))).toEqual(new Set([200, 503]));

      const { db } = gateway.store;
      const logged = await db.selectFrom("internalmonologue").select("id").execute();
      expect(logged.map(({ id }) => id).sort()).toEqual(
        replies.map(({ headers }) => headers.get("x-request-id")).sort(),
      );
      const { total } = (await app.get("/llm/usage")).body;
      const spend = await db.selectFrom("daily_spend").select("usd").execute();
      expect(total.calls).toBe(replies.length);
      expect(spend.reduce((sum, { usd }) => sum + usd, 0)).toBeCloseTo(vendor.requests.length * 0.00002, 9);
      await started.stop();
    },
  );

  it("is frozen, the gateway still stops when told, and logs the event that it could not store", async () => {
    const postgres = await startPostgres();
    const running = await serve(gatewayFolder(), { env: { DATABASE_URL: postgres.url } });
    await Promise.all([1, 2, 3].map(() => running.calls()));
    postgres.freeze();
    const { body } = await running.invoke(chat("hi"));
    const { code, stdout } = await running.kill("SIGTERM");
    expect(code).toBe(0);
    expect(stdout.split("\n").find((line) => line.includes("Event not stored"))).toContain(body.error.request_id);
  });
});

describeWith({ ...OWN_POSTGRES, ...OWN_REDIS }, "while PostgreSQL is away", () => {
  it("a job waits, and uses up no attempt", async () => {
    const [postgres, redis] = [await startPostgres(), await startRedis()];
    const env = { DATABASE_URL: postgres.url, REDIS_URL: redis.url };
    const started = await startWithWorkers({ env, config: { jobs: { attempts: 1 } } });
    await postgres.crash();
    const id = await submit(started, chat("hi"));
    await expect.poll(() => started.gateway.callLog.isWritable()).toBe(false);
    await postgres.start();
    expect((await ended(started, id)).state).toBe("completed");
  });
});

describeWith(OWN_REDIS, "when Redis", () => {
  it.each(FAULTS)("%s in mid-traffic, calls go on and jobs wait", async (_, fail, mend) => {
    const redis = await startRedis();
    const limited = (name, per_minute) => key(name, ["module"], { rate_limit: { per_minute } });
    const started = await startWithWorkers({
      env: { REDIS_URL: redis.url },
      files: task("a_b", "Go.", { cache: { ttl_seconds: 60 } }),
      config: { keys: [limited("app", 1e6), limited("slow", 1)] },
    });
    const [app, slow] = [started.as("app"), started.as("slow")];
    const { hold, open } = gate();
    started.vendor.reply({ hold, text: "First try" });
    const id = await submit(app, chat("hi"));
    await expect.poll(() => started.vendor.requests.length).toBe(1);
    const traffic = keepCalling(app, { task_key: "a.b.v1" });
    await traffic.next(200);

    await redis[fail]();
    open();
    await readiness(started).toEqual({ ready: false, store: "up", redis: "down" });
    await traffic.next(200);
    expect([(await slow.invoke(chat("hi"))).status, (await slow.invoke(chat("hi"))).status]).toEqual([200, 429]);
    expect([(await app.post("/llm/jobs", chat("hi"))).status, (await app.get(`/llm/jobs/${id}`)).status]).toEqual([
      503, 503,
    ]);

    await redis[mend]();
    await readiness(started).toMatchObject({ ready: true });
    expect(new Set((await traffic.stop()).map(({ status }) => status))).toEqual(new Set([200]));
    expect((await ended(app, id)).result.text).toBe("First try");
    expect((await ended(app, await submit(app, chat("hi")))).state).toBe("completed");
  });

  it.each(FAULTS)(
    "%s before the gateway starts, it serves, picks up jobs later, and still stops when told",
    async (_, fail, mend) => {
      const redis = await startRedis();
      await redis[fail]();
      const running = await serve(gatewayFolder(), { env: { REDIS_URL: redis.url } });
      expect([(await running.invoke(chat("hi"))).status, (await running.get("/readyz")).status]).toEqual([200, 503]);
      await redis[mend]();
      await readiness(running).toMatchObject({ ready: true });
      expect((await ended(running, await submit(running, chat("hi")))).state).toBe("completed");
      await redis[fail]();
      expect((await running.kill("SIGTERM")).code).toBe(0);
    },
  );
});
