import { join } from "node:path";
import { CLI, startProcess, whenListening } from "../../test/support/cli.js";
import { gatewayFolder, key, matrixFor, task } from "../../test/support/gateway.js";
import { startListener } from "../../test/support/listener.js";
import { startPostgres, startRedis } from "../../test/support/private-servers.js";
import { storedRows } from "../../test/support/stores.js";
import { MAX_TOKENS, USD_PER_MILLION_TOKENS } from "./plan.js";
import { PATIENCE_MS, until } from "./until.js";

const SETTINGS = { model_hints: { max_tokens: MAX_TOKENS } };
export const noteTask = (body) => task("chaos_note", body, SETTINGS);

function folderFor({ vendor, budgets, webhooks }) {
  const budgetsOf = (kind) =>
    budgets
      .filter(({ scope }) => scope.startsWith(`${kind}:`))
      .map(({ scope, usd }) => [scope.slice(kind.length + 1), { usd, per: "day" }]);
  const hoursPastNoon = new Date().getUTCHours() - 12;
  const model = (name) => ({ provider: "fake", model: name, price: { input: 0, output: USD_PER_MILLION_TOKENS } });
  return gatewayFolder({
    files: {
      ...noteTask("{{NOTE}}"),
      ...task("chaos_capped", "{{NOTE}}", SETTINGS),
      ...task("chaos_cached", "{{NOTE}}", { ...SETTINGS, cache: { ttl_seconds: 2 } }),
    },
    config: {
      // It is now noon there, so no budget starts a new day during the run.
      timezone: `Etc/GMT${hoursPastNoon < 0 ? "" : "+"}${hoursPastNoon}`,
      keys: [
        key("admin", ["admin"]),
        key("open", ["module"], { rate_limit: { per_minute: 1e6 } }),
        ...budgetsOf("key").map(([name, budget]) => key(name, ["module"], { budget })),
      ],
      task_budgets: Object.fromEntries(budgetsOf("task")),
      jobs: { concurrency: 32 },
      webhooks,
    },
    models: matrixFor(vendor, {
      models: { first: model("fake-first"), second: model("fake-second") },
      routes: { default: ["first", "second"] },
      retry: { max_retries: 1, base_ms: 10 },
      breaker: { cooldown_ms: 100 },
    }),
  });
}

/** A `tiergate` process that can be stopped and started again. While it is up, `running` is set. */
function service(args, { env, sinks }) {
  const self = {
    running: undefined,
    async start() {
      if (self.running) return;
      const started = startProcess(process.execPath, [CLI, ...args, "--port", "0"], { env });
      self.running = await until(`tiergate ${args[0]} listens`, () => whenListening(started));
    },
    async stop(signal) {
      const { running } = self;
      if (!running) return;
      if (signal === "SIGTERM") await self.searchMetrics();
      self.running = undefined;
      const ended = await until(`tiergate ${args[0]} stops on ${signal}`, () => running.kill(signal));
      sinks.search("logs", ended.stdout + ended.stderr);
    },
    searchMetrics: async () => sinks.search("metrics", (await self.get("/metrics")).text),
    /** Throws if the process has ended by itself. */
    get(path) {
      const { child, output, as } = self.running;
      if (child.exitCode !== null || child.signalCode !== null) {
        throw new Error(`tiergate ${args[0]} ended by itself: ${output.stderr.slice(-2000)}`);
      }
      return as("admin").get(path, { signal: AbortSignal.timeout(PATIENCE_MS) });
    },
  };
  return self;
}

/** One gateway on SQLite, or two and a worker on a PostgreSQL and a Redis of their own. */
export async function deploy({ store, vendor, budgets, sinks }) {
  const isCluster = store === "postgres";
  const [postgres, redis] = isCluster ? await Promise.all([startPostgres(), startRedis()]) : [];
  const listener = await startListener(({ path, headers, body }) =>
    sinks.search(path === "/hook" ? "webhooks" : "traces", JSON.stringify(headers) + body),
  );
  const webhooks = isCluster ? [{ url: `${listener.url}/hook`, secret_env: "HOOK_SECRET" }] : [];
  const dir = folderFor({ vendor, budgets, webhooks });
  const env = {
    LOG_LEVEL: "trace",
    OTEL_EXPORTER_OTLP_ENDPOINT: listener.url,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
    HOOK_SECRET: "h".repeat(32),
    ...(isCluster && { DATABASE_URL: postgres.url, REDIS_URL: redis.url, TIERGATE_SECRET: "s".repeat(32) }),
  };
  const gateways = Array.from({ length: isCluster ? 2 : 1 }, () =>
    service(["serve", "--dir", dir, "--no-worker"], { env, sinks }),
  );
  const worker = isCluster ? service(["worker", "--dir", dir], { env, sinks }) : undefined;
  const services = worker ? [...gateways, worker] : gateways;

  return {
    dir,
    vendor,
    postgres,
    redis,
    gateways,
    worker,

    /** Starts whatever is stopped, and waits until every process is ready. */
    async recover() {
      await Promise.all(services.map((each) => each.start()));
      await until("every process is ready", async () => {
        const replies = await Promise.all(services.map((each) => each.get("/readyz")));
        return replies.every(({ status }) => status === 200);
      });
    },

    searchMetrics: () => Promise.all(services.map((each) => each.searchMetrics())),

    async searchFiles() {
      await sinks.searchFiles("store files", postgres?.dir ?? join(dir, "data"));
      if (redis) await sinks.searchFiles("Redis files", redis.dir);
    },

    async stopAndSearchStores() {
      await Promise.all(services.map((each) => each.stop("SIGTERM")));
      for (const rows of Object.values(await storedRows(dir, postgres?.url))) {
        for (const row of rows) sinks.search("store tables", Object.values(row).map(textOf).join("\n"));
      }
      if (redis) sinks.search("Redis keys", await redis.dump());
    },
  };
}

const textOf = (value) => (value instanceof Object ? Buffer.from(value).toString() : String(value));
