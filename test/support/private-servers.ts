import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { Redis } from "ioredis";
import { describe, onTestFinished } from "vitest";
import { available, describeWith } from "./services.js";
import { tempDatabaseUrl } from "./stores.js";
import { tempDir } from "./temp-dir.js";

const DEBIAN_POSTGRES = "/usr/lib/postgresql";

export function findProgram(name) {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const folders = [...process.env.PATH.split(delimiter), ...versions.map((each) => join(DEBIAN_POSTGRES, each, "bin"))];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** What `describeWith` needs for a suite that starts each server. */
export const OWN_REDIS = { "redis-server": Boolean(findProgram("redis-server")) };
export const OWN_POSTGRES = { initdb: Boolean(findProgram("initdb")), ps: Boolean(findProgram("ps")) };

async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

function childrenOf(parent) {
  const lines = execFileSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).trim().split("\n");
  return lines
    .map((line) => line.trim().split(/\s+/).map(Number))
    .flatMap(([pid, ppid]) => (ppid === parent ? pid : []));
}

/** A server that a test may crash, freeze and bring back on the same port and data. It ends with the test. */
async function startServer({ program, args, options, readyText, crashSignal }) {
  let child;
  let exited;
  let frozen = [];
  const signalAll = (pids, signal) => {
    for (const pid of pids) {
      try {
        process.kill(pid, signal);
      } catch (error) {
        if (error.code !== "ESRCH") throw error;
      }
    }
  };
  const server = {
    dir: options.cwd,
    pids: () => [child.pid, ...childrenOf(child.pid)],
    async start() {
      child = spawn(program, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
      exited = once(child, "exit");
      let log = "";
      await new Promise((resolve, reject) => {
        const read = (text) => {
          log += text;
          if (log.includes(readyText)) resolve(undefined);
        };
        child.stdout.on("data", read);
        child.stderr.on("data", read);
        exited.then(() => reject(new Error(`${program} exited: ${log}`)), reject);
      });
    },
    async crash() {
      server.thaw();
      child.kill(crashSignal);
      await exited;
    },
    /** Its sockets stay open and nothing answers, as when a machine hangs. */
    freeze() {
      child.kill("SIGSTOP");
      frozen = server.pids();
      signalAll(frozen, "SIGSTOP");
    },
    thaw: () => signalAll(frozen.splice(0), "SIGCONT"),
  };
  onTestFinished(server.crash);
  await server.start();
  return server;
}

export async function startRedis() {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const server = await startServer({
    program: findProgram("redis-server"),
    args: ["--port", port, "--bind", "127.0.0.1", "--save", "", "--appendonly", "yes", "--appendfsync", "no"].map(
      String,
    ),
    options: { cwd: tempDir() },
    readyText: "Ready to accept connections",
    crashSignal: "SIGKILL",
  });
  const client = new Redis(url, { maxRetriesPerRequest: null }).on("error", () => undefined);
  onTestFinished(() => client.disconnect());
  /** Every key and value, as one text. */
  const dump = async () => {
    const readers = { string: ["get"], hash: ["hgetall"], stream: ["xrange", "-", "+"], list: ["lrange", 0, -1] };
    const entries = (await client.keys("*")).map(async (key) => {
      const [command, ...rest] = readers[await client.type(key)] ?? ["type"];
      return [key, await client.call(command, key, ...rest)];
    });
    return JSON.stringify(await Promise.all(entries));
  };
  return { ...server, url, client, dump };
}

export async function startPostgres() {
  const port = await freePort();
  const dir = tempDir();
  // PostgreSQL refuses to run as root.
  const idOf = (flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  const user = process.getuid() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
  if (user) chownSync(dir, user.uid, user.gid);
  const options = { ...user, cwd: dir, env: { LC_ALL: "C" } };
  const initdb = findProgram("initdb");
  await promisify(execFile)(
    initdb,
    ["-D", "data", "-U", "tiergate", "-A", "trust", "-E", "UTF8", "--no-sync"],
    options,
  );
  const server = await startServer({
    program: join(initdb, "../postgres"),
    args: ["-D", "data", "-p", String(port), "-h", "127.0.0.1", "-k", "", "-F", "-c", "shared_buffers=16MB"],
    options,
    readyText: "ready to accept connections",
    crashSignal: "SIGQUIT",
  });
  return { ...server, url: `postgres://tiergate@127.0.0.1:${port}/postgres` };
}

/** The settings of gateways that act as one: an empty schema, and a Redis of the test's own. */
export async function clusterEnv() {
  return { DATABASE_URL: await tempDatabaseUrl(), REDIS_URL: (await startRedis()).url };
}

export const CLUSTER = { ...OWN_REDIS, PostgreSQL: available.PostgreSQL };

/** Runs a suite on one machine's set-up and on an organisation's. Inside a test, `env()` gives a gateway's settings. */
export function describeEachSetUp(name, suite) {
  describe(`${name}, on one machine`, () => suite({ env: async () => ({}) }));
  describeWith(CLUSTER, `${name}, on PostgreSQL and Redis`, () => suite({ env: clusterEnv }));
}
