import { expect, it } from "vitest";
import { ended, submit } from "../gateway/jobs/support.js";
import { gate } from "../support/async.js";
import { CLI, serve, startProcess, whenListening } from "../support/cli.js";
import { chat, gatewayFolder, key, matrixFor, startGateway, task } from "../support/gateway.js";
import { CLUSTER, clusterEnv } from "../support/private-servers.js";
import { describeWith } from "../support/services.js";
import { describeEachStore } from "../support/stores.js";
import { tempVendor } from "../support/temp-vendor.js";

async function startPair(options) {
  const env = await clusterEnv();
  const first = await startGateway({ ...options, env });
  return [first, await startGateway({ env, dir: first.dir, vendor: first.vendor })];
}

const spread = (pair, count, send) => Promise.all(Array.from({ length: count }, (_, n) => send(pair[n % 2])));

describeEachStore("processes that start at once on an empty store", ({ env }) => {
  it("all migrate, serve and see one log", async () => {
    const [dir, settings] = [gatewayFolder(), await env()];
    const gateways = await Promise.all([1, 2, 3].map(() => serve(dir, { env: settings })));
    for (const { invoke } of gateways) expect((await invoke(chat("hi"))).status).toBe(200);
    expect(await gateways[0].calls()).toHaveLength(3);
  });
});

describeWith(CLUSTER, "two gateways", () => {
  it("share a rate limit", async () => {
    const pair = await startPair({ config: { keys: [key("app", ["module"], { rate_limit: { per_minute: 5 } })] } });
    const replies = await spread(pair, 12, ({ as }) => as("app").invoke(chat("hi")));
    expect(replies.filter(({ status }) => status === 200)).toHaveLength(5);
  });

  it("never overspend a budget between them, and announce its end once", async () => {
    const pair = await startPair({
      files: task("a_b", "Go.", { model_hints: { max_tokens: 5 } }),
      models: (at) =>
        matrixFor(at, { models: { m: { provider: "fake", model: "m", price: { input: 0, output: 1e6 } } } }),
      config: { task_budgets: { "a.*": { usd: 200, per: "month" } } },
    });
    const refusals = await spread(pair, 30, async ({ invoke }) => {
      for (;;) {
        const { error } = (await invoke({ task_key: "a.b.v1" })).body;
        if (error && !(error.code === "BUDGET_EXCEEDED" && error.details.retryable)) return error.code;
      }
    });
    expect(new Set(refusals)).toEqual(new Set(["BUDGET_EXCEEDED"]));
    expect([pair[0].vendor.requests.length, (await pair[1].get("/llm/usage")).body.total.cost_usd]).toEqual([40, 200]);
    expect(pair.flatMap(({ logs }) => logs.flatMap(({ event }) => event?.percent ?? [])).sort()).toEqual([100, 80]);
  });

  it.each([
    ["a cached task", { task_key: "a.b.v1" }, {}],
    ["an Idempotency-Key", chat("hi"), { "idempotency-key": "k" }],
  ])("share one vendor request for %s", async (_name, call, headers) => {
    const pair = await startPair({ files: task("a_b", "Go.", { cache: { ttl_seconds: 60 } }) });
    const { hold, open } = gate();
    pair[0].vendor.always({ hold });
    const replies = spread(pair, 6, ({ invoke }) => invoke(call, { headers }));
    await expect.poll(() => pair[0].vendor.requests.length).toBe(1);
    open();
    expect((await replies).map(({ body }) => body.text)).toEqual(Array(6).fill("OK"));
    expect(pair[0].vendor.requests).toHaveLength(1);
  });
});

describeWith(CLUSTER, "a worker process", () => {
  async function startFront() {
    const [env, vendor] = [await clusterEnv(), await tempVendor()];
    const dir = gatewayFolder({ models: matrixFor(vendor) });
    const run = (...args) => startProcess(process.execPath, [CLI, ...args, "--dir", dir], { env });
    return { front: await whenListening(run("serve", "--port", "0", "--no-worker")), run, vendor };
  }

  it("that is killed in mid-job leaves the job to another", async () => {
    const { front, run, vendor } = await startFront();
    vendor.reply({ fault: "hang" }, "Second try");
    const id = await submit(front, chat("hi"));
    const worker = run("worker");
    await expect.poll(() => vendor.requests.length).toBe(1);
    await worker.kill("SIGKILL");
    run("serve", "--port", "0");
    expect((await ended(front, id)).result.text).toBe("Second try");
  });

  it("that is told to stop finishes the job in hand and takes no other", async () => {
    const { front, run, vendor } = await startFront();
    const { hold, open } = gate();
    vendor.reply({ hold });
    const id = await submit(front, chat("hi"));
    const worker = run("worker");
    await expect.poll(() => vendor.requests.length).toBe(1);
    const exited = worker.kill("SIGTERM");
    await expect.poll(() => worker.output.stdout).toContain("Draining");
    const later = await submit(front, chat("later"));
    open();
    expect((await exited).code).toBe(0);
    expect([(await front.get(`/llm/jobs/${id}`)).body.state, vendor.requests.length]).toEqual(["completed", 1]);
    expect((await front.get(`/llm/jobs/${later}`)).body.result).toBeNull();
  });
});

it("loads none of the servers' libraries on one machine", async () => {
  const report = `process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")))`;
  const dir = gatewayFolder({ files: { "report.cjs": report } });
  const { invoke, kill } = await serve(dir, { nodeFlags: ["--require", `${dir}/report.cjs`] });
  expect((await invoke(chat("hi"), { headers: { "idempotency-key": "k" } })).status).toBe(200);
  const { stderr } = await kill("SIGTERM");
  expect(stderr).toContain("node_modules/pino/");
  expect(stderr).not.toMatch(/node_modules\/(bullmq|ioredis|pg)\//);
});
