import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PACKAGE_DIR } from "../../dist/platform/package.js";
import { sha256 } from "../../dist/platform/sha256.js";

export const KEY = "bench-key";

/** The load and the fake vendor share core 1. Whatever is measured has core 0 to itself. Linux only. */
export function pinThisProcess() {
  execFileSync("taskset", ["-acp", "1", String(process.pid)]);
}

function scratchDir() {
  const dir = mkdtempSync(join(tmpdir(), "tiergate-bench-"));
  process.on("exit", () => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  return dir;
}

/** Starts a Node server on core 0, its output going to a file, and waits until it answers. */
export async function startServer(argumentsFor, env = {}) {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");

  const logFile = join(scratchDir(), "log");
  const log = openSync(logFile, "w");
  const flags = (process.env.BENCH_NODE_FLAGS ?? "").split(" ").filter(Boolean);
  const child = spawn("taskset", ["-c", "0", process.execPath, ...flags, ...argumentsFor(port)], {
    env: { PATH: process.env.PATH, NODE_ENV: "production", ...env },
    stdio: ["ignore", log, log],
  });
  process.prependListener("exit", () => child.kill("SIGKILL"));
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(`${url}/healthz`).catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error(readFileSync(logFile, "utf8"));
    await sleep(50);
  }
  return {
    url,
    residentMb: () => Math.round(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1] / 1024),
    /** The processor time of all its threads so far. */
    cpuMs: () =>
      readdirSync(`/proc/${child.pid}/task`)
        .map((thread) => Number.parseInt(readFileSync(`/proc/${child.pid}/task/${thread}/schedstat`, "utf8"), 10) / 1e6)
        .reduce((sum, ms) => sum + ms),
    stop: () => child.kill("SIGTERM") && once(child, "exit"),
  };
}

/** The starter folder, with a key and a priced model at the fake vendor. */
export function benchFolder(vendorUrl, files = {}) {
  const dir = scratchDir();
  for (const folder of ["prompts", "config"]) cpSync(join(PACKAGE_DIR, folder), join(dir, folder), { recursive: true });
  const providers = { fake: { type: "openai", base_url: `${vendorUrl}/v1` } };
  writeFiles(dir, {
    "config/gateway.yaml": JSON.stringify({ keys: [{ name: "bench", sha256: sha256(KEY), roles: ["admin"] }] }),
    "config/models.yaml": JSON.stringify({ providers, models: { mini: { provider: "fake", model: "gpt-4o-mini" } } }),
    ...files,
  });
  return dir;
}

export function writeFiles(dir, files) {
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text);
  }
}

export function startTiergate(dir) {
  return startServer((port) => [join(PACKAGE_DIR, "dist/cli/main.js"), "serve", "--dir", dir, "--port", String(port)]);
}
