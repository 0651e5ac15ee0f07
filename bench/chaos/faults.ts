// Each fault breaks something that the run itself started, and gives the function that mends it.
// The run starts stopped processes again. Calls may wait out a fault that `stalls`, so it does not wait for them.
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import Database from "libsql";
import pg from "pg";
import { writeFiles } from "../../test/support/temp-dir.js";
import { noteTask } from "./deployment.js";
import { PATIENCE_MS, until } from "./until.js";

/** A limit on the size of files fails writes as a full disk does. Its owner can set and lift it while a process runs. */
function limitFileSize(pid, limit) {
  const { uid, gid } = statSync(`/proc/${pid}`);
  execFileSync("prlimit", ["--pid", String(pid), `--fsize=${limit}:`], { uid, gid, stdio: "pipe" });
}

let edition = 0;

export async function reload({ dir, gateways }, files, isSeen = (now, before) => now.snapshot !== before.snapshot) {
  const health = () => Promise.all(gateways.map(async (each) => each.running && (await each.get("/healthz")).body));
  const before = await health();
  writeFiles(dir, files);
  await until("every gateway has seen the edit", async () =>
    (await health()).every((now, index) => !now || isSeen(now, before[index])),
  );
}

const goodReload = (deployment) => reload(deployment, noteTask(`Edition ${++edition}. {{NOTE}}`));

const outage = (server, fail, mend) => async (deployment) => {
  await deployment[server][fail]();
  return deployment[server][mend];
};

const EVERYWHERE = [
  { name: "gateway restarted", stalls: true, start: (_, gateway) => gateway.stop("SIGTERM") },
  { name: "good reload", start: goodReload },
  {
    name: "broken reload",
    async start(deployment) {
      await reload(deployment, noteTask("{{#unclosed}} {{NOTE}}"), ({ status }) => status === "degraded");
      return () => goodReload(deployment);
    },
  },
  {
    name: "vendor down",
    start({ vendor }) {
      vendor.isDown = true;
      return () => {
        vendor.isDown = false;
      };
    },
  },
];

const ON_SQLITE = [
  {
    name: "write lock held",
    stalls: true,
    start({ dir }) {
      const other = new Database(join(dir, "data/tiergate.db"));
      other.exec(`pragma busy_timeout = ${PATIENCE_MS}; begin immediate`);
      return () => {
        other.exec("rollback");
        other.close();
      };
    },
  },
  {
    name: "disk full",
    start(_, gateway) {
      limitFileSize(gateway.running.child.pid, 0);
      return () => gateway.running && limitFileSize(gateway.running.child.pid, "unlimited");
    },
  },
];

const ON_POSTGRES = [
  {
    name: "write lock held",
    stalls: true,
    async start({ postgres }) {
      const other = new pg.Client({ connectionString: postgres.url, statement_timeout: PATIENCE_MS });
      await other.connect();
      await other.query("begin; lock table internalmonologue in exclusive mode");
      return () => other.end();
    },
  },
  {
    name: "disk full",
    start({ postgres }) {
      for (const pid of postgres.pids()) {
        try {
          limitFileSize(pid, 0);
        } catch (error) {
          // The first write that fails ends all of the server's processes.
          if (postgres.pids().includes(pid) && !/No such (process|file)|ENOENT/.test(error.message)) throw error;
        }
      }
      return () => postgres.crash().then(postgres.start);
    },
  },
  { name: "PostgreSQL down", start: outage("postgres", "crash", "start") },
  { name: "PostgreSQL frozen", stalls: true, start: outage("postgres", "freeze", "thaw") },
  { name: "Redis down", start: outage("redis", "crash", "start") },
  { name: "Redis frozen", stalls: true, start: outage("redis", "freeze", "thaw") },
];

const WORKER_KILLED = { name: "worker killed", start: ({ worker }) => worker.stop("SIGKILL") };
const GATEWAY_KILLED = { name: "gateway killed", stalls: true, start: (_, gateway) => gateway.stop("SIGKILL") };

// Kills come last, when a short run has spent its budgets. What a killed process had reserved is held for a
// minute and then counts as spent, so after an earlier kill a short run would answer too few calls.
export const FAULTS = {
  sqlite: [...EVERYWHERE, ...ON_SQLITE, GATEWAY_KILLED],
  postgres: [...EVERYWHERE, ...ON_POSTGRES, WORKER_KILLED, GATEWAY_KILLED],
};
