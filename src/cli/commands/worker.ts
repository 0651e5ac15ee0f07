import type { Command } from "commander";
import type { Listening } from "../../server/server.js";
import { loadTrustedEnvironment, withDir } from "../folder.js";
import { keepHeapSmall, untilStopped } from "../lifetime.js";
import { wholeNumber } from "../options.js";
import { printError } from "../output.js";
import { openForService } from "./serve.js";

export function define(command: Command): void {
  // PORT is not read, because a worker shares its environment with the gateway, and may share its host.
  withDir(command)
    .option(
      "--port <port>",
      "serve /healthz, /readyz and /metrics on this port, or 0 for any free one",
      wholeNumber(0, 65_535),
    )
    .option("--host <host>", "the address of that port (default: HOST, or 127.0.0.1)")
    .action(work);
}

async function work({ dir, port, host }: { dir: string; port?: number; host?: string }): Promise<void> {
  if (host !== undefined && port === undefined)
    throw new Error("A worker listens only with --port. Add it, or leave out --host.");
  keepHeapSmall();
  const stopped = untilStopped();
  const env = loadTrustedEnvironment(dir);
  if (!env.REDIS_URL) throw new Error("A worker takes its jobs from Redis. Set REDIS_URL.");
  const address = port === undefined ? undefined : { host: host ?? (env.HOST || "127.0.0.1"), port };
  const gateway = await openForService(dir, env, address?.host);
  let server: Listening | undefined;
  try {
    await gateway.watch();
    if (address) {
      gateway.metrics.collectProcessMetrics();
      server = await (await import("../../server/server.js")).listenAsWorker(gateway, address);
    }
    const stopWorkers = await gateway.startWorkers();
    gateway.logger.info({ url: server?.url, directory: gateway.live.current().policy.directory?.summary }, "Working");
    printError(
      `Tiergate is working on jobs and webhooks, ${gateway.live.current().config.jobs.concurrency} jobs at a time.`,
    );
    if (server) printError(`It is listening on ${server.url}, for /healthz, /readyz and /metrics.`);
    await stopped;
    gateway.logger.info("Draining");
    // It still answers while its last jobs finish, so that a liveness probe does not cut them short.
    await stopWorkers();
  } finally {
    await server?.close();
    await gateway.close();
  }
}
