import type { Command } from "commander";
import { loadTrustedEnvironment, withDir } from "../folder.js";
import { keepHeapSmall, untilStopped } from "../lifetime.js";
import { printError } from "../output.js";
import { openForService } from "./serve.js";

export function define(command: Command): void {
  withDir(command).action(work);
}

async function work({ dir }: { dir: string }): Promise<void> {
  keepHeapSmall();
  const stopped = untilStopped();
  const env = loadTrustedEnvironment(dir);
  if (!env.REDIS_URL) throw new Error("A worker takes its jobs from Redis. Set REDIS_URL.");
  const gateway = await openForService(dir, env);
  try {
    await gateway.watch();
    await gateway.startWorkers();
    gateway.logger.info({ directory: gateway.live.current().policy.directory?.summary }, "Working");
    printError(
      `Tiergate is working on jobs and webhooks, ${gateway.live.current().config.jobs.concurrency} jobs at a time.`,
    );
    await stopped;
    gateway.logger.info("Draining");
  } finally {
    await gateway.close();
  }
}
