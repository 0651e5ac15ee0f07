import { expect, it } from "vitest";
import { CLI, startProcess, tiergate, whenListening } from "../../support/cli.js";
import { chat, gatewayFolder, key, startGateway } from "../../support/gateway.js";
import { OWN_REDIS, startRedis } from "../../support/private-servers.js";
import { describeWith } from "../../support/services.js";
import { ended, submit } from "./support.js";

const startWorker = (dir, env, ...flags) =>
  startProcess(process.execPath, [CLI, "worker", "--dir", dir, ...flags], { env });

describeWith(OWN_REDIS, "tiergate worker", () => {
  it("serves health and the metrics of its own jobs on --port, and no calls", async () => {
    const redis = await startRedis();
    const env = { REDIS_URL: redis.url };
    const { as, dir } = await startGateway({ env, config: { keys: [key("app"), key("ops", ["operator"])] } });
    const worker = await whenListening(startWorker(dir, env, "--port", "0"));
    await ended(as("app"), await submit(as("app"), chat("hi")));

    expect((await worker.get("/healthz")).body.status).toBe("ok");
    expect((await worker.get("/readyz")).body).toMatchObject({ ready: true, redis: "up" });
    expect((await worker.get("/metrics")).status).toBe(401);
    expect((await worker.as("ops").get("/metrics")).text).toContain('tiergate_call_outcomes_total{status="ok"} 1');
    expect((await worker.as("app").invoke(chat("hi"))).status).toBe(404);
    expect((await worker.get("/console")).status).toBe(404);
    expect((await worker.kill("SIGTERM")).code).toBe(0);
  });

  it("opens no port without it, so several can share a gateway's host and environment", async () => {
    const env = { REDIS_URL: (await startRedis()).url };
    const { dir, url } = await startGateway({ env });
    const workers = [1, 2].map(() => startWorker(dir, { ...env, PORT: new URL(url).port, HOST: "0.0.0.0" }));
    for (const { output, kill } of workers) {
      await expect.poll(() => output.stderr, { timeout: 45_000 }).toContain("is working");
      expect(await kill("SIGTERM")).toMatchObject({ code: 0, stderr: expect.not.stringContaining("listening") });
    }
  });

  it("will not serve metrics beyond loopback with no keys", async () => {
    const env = { REDIS_URL: (await startRedis()).url };
    const flags = ["--port", "0", "--host", "0.0.0.0"];
    expect(await tiergate(["worker", "--dir", gatewayFolder(), ...flags], { env })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("loopback only"),
    });
  });
});
