import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { sql } from "kysely";
import { expect, it, onTestFinished } from "vitest";
import { parseGatewayConfig } from "../../../src/platform/config/gateway-config.js";
import { tiergate } from "../../support/cli.js";
import { chat, gatewayFolder, startGateway, task } from "../../support/gateway.js";
import { OWN_REDIS, startRedis } from "../../support/private-servers.js";
import { describeWith } from "../../support/services.js";
import { describeEachStore } from "../../support/stores.js";
import { writeFiles } from "../../support/temp-dir.js";
import { startWithWorkers } from "../jobs/support.js";

/** Answers with these statuses in turn, and then with 204. */
async function startReceiver(...statuses) {
  const received = [];
  const server = createServer(async (request, response) => {
    const body = await text(request);
    received.push({ path: request.url, headers: request.headers, body, event: JSON.parse(body) });
    response.writeHead(statuses.shift() ?? 204, { location: "/elsewhere" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const webhook = { url: `http://127.0.0.1:${server.address().port}/hook?token=private`, secret_env: "HOOK_SECRET" };
  return { received, webhook };
}

const signatureOf = ({ headers, body }, secret) =>
  `v1,${createHmac("sha256", secret).update(`${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`).digest("base64")}`;
const outboxOf = ({ store }) => store.db.selectFrom("webhook_outbox").selectAll().execute();
const envFor = (redis, more = {}) => ({ REDIS_URL: redis.url, HOOK_SECRET: "shared", ...more });

describeWith(OWN_REDIS, "webhooks", () => {
  describeEachStore("delivery", ({ env }) => {
    it("sends a call's event signed and without content, until the receiver takes it", async () => {
      const { received, webhook } = await startReceiver(500, 307);
      const options = { env: envFor(await startRedis(), await env()), config: { webhooks: [webhook] } };
      const { invoke, gateway, logs } = await startWithWorkers(options);
      const { id } = (await invoke(chat("About Aroha Ngata"))).body;
      await expect.poll(() => outboxOf(gateway)).toEqual([]);

      expect(received.map(({ path }) => path)).toEqual(Array(3).fill("/hook?token=private"));
      expect(new Set(received.map(({ headers }) => headers["webhook-id"])).size).toBe(1);
      expect(received[2].event).toMatchObject({ event_type: "LLM_CALL", id, status: "ok", text: null });
      for (const each of received) expect(each.headers["webhook-signature"]).toBe(signatureOf(each, "shared"));
      expect(logs.filter(({ webhook_id }) => webhook_id).map(({ cause }) => cause)).toEqual(["HTTP 500", "HTTP 307"]);
      expect(JSON.stringify(logs)).not.toContain("token=private");
    });

    it("commits an event with its call or not at all", async () => {
      const { webhook } = await startReceiver();
      const options = { env: envFor(await startRedis(), await env()), config: { webhooks: [webhook] } };
      const { invoke, calls, gateway } = await startGateway(options);
      await sql`alter table webhook_outbox rename to away`.execute(gateway.store.db);
      expect([(await invoke(chat("hi"))).status, await calls()]).toEqual([503, []]);
      await sql`alter table away rename to webhook_outbox`.execute(gateway.store.db);
      await expect.poll(calls).toHaveLength(1);
      expect(await outboxOf(gateway)).toHaveLength(1);
    });
  });

  it("sends budget and reload events to those that ask for them", async () => {
    const { received, webhook } = await startReceiver();
    const secret = Buffer.from("sixteen byte key");
    const { invoke, vendor, dir } = await startWithWorkers({
      env: envFor(await startRedis(), { HOOK_SECRET: `whsec_${secret.toString("base64")}` }),
      config: {
        webhooks: [{ ...webhook, events: ["BUDGET", "RELOAD"] }],
        task_budgets: { "*": { usd: 1, per: "day" } },
      },
      watch: true,
    });
    vendor.reply({ usage: { input: 850_000, output: 0 } });
    await invoke(chat("hi"));
    await expect.poll(() => received.length).toBe(1);
    writeFiles(dir, task("a_b", "New."));
    await expect.poll(() => received.length).toBe(2);
    writeFiles(dir, task("a_b", "{{#open}}"));
    await expect
      .poll(() => received.map(({ event }) => event))
      .toMatchObject([
        { event_type: "BUDGET", scope: "task:*", percent: 80, spent_usd: 0.85 },
        { event_type: "RELOAD", outcome: "ok", changed: ["prompts/situation/a_b.v1.0.md"] },
        { event_type: "RELOAD", outcome: "failed", cause: expect.stringContaining("a_b") },
      ]);
    expect(received[0].headers["webhook-signature"]).toBe(signatureOf(received[0], secret));
  });

  it("loses nothing when Redis is down for the call, or is flushed afterwards", async () => {
    const redis = await startRedis();
    const { received, webhook } = await startReceiver(...Array(3).fill(500));
    const { invoke, gateway } = await startWithWorkers({ env: envFor(redis), config: { webhooks: [webhook] } });
    await redis.crash();
    expect((await invoke(chat("hi"))).status).toBe(200);
    await redis.start();
    await expect.poll(() => received.length).toBeGreaterThan(0);
    await redis.client.flushall();
    // As if the time for the next offer had come.
    await gateway.store.db.updateTable("webhook_outbox").set({ offer_at: "2000" }).execute();
    await expect.poll(() => outboxOf(gateway), { timeout: 40_000 }).toEqual([]);
    expect(received).toHaveLength(4);
  });

  it("gives up after three days, and says so", async () => {
    const { webhook } = await startReceiver(500);
    const { invoke, gateway, logs } = await startGateway({
      env: envFor(await startRedis()),
      config: { webhooks: [webhook] },
    });
    await invoke(chat("hi"));
    await gateway.store.db.updateTable("webhook_outbox").set({ created_at: "2000-01-01T00:00:00.000Z" }).execute();
    await gateway.startWorkers();
    await expect.poll(() => outboxOf(gateway)).toEqual([]);
    expect(logs.at(-1).msg).toMatch(/dropped/);
  });
});

it("refuses to serve webhooks that could never be delivered", async () => {
  const dir = gatewayFolder({ config: { webhooks: [{ url: "http://127.0.0.1/hook", secret_env: "HOOK_SECRET" }] } });
  const { code, stderr } = await tiergate(["serve", "--dir", dir, "--port", "0"]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("need REDIS_URL and HOOK_SECRET")]);
});

it.each([
  [["not a url"], /url/i],
  [["http://me:secret@127.0.0.1/"], /no user or password/],
  [["http://127.0.0.1/", "http://127.0.0.1/"], /each url once/],
])("refuses the addresses %j", (urls, message) => {
  const webhooks = urls.map((url) => ({ url, secret_env: "S" }));
  expect(() => parseGatewayConfig(JSON.stringify({ webhooks }))).toThrow(message);
});
