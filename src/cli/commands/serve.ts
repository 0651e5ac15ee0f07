import type { Command } from "commander";
import { describeDirectory } from "../../gateway/redaction/directory/summary.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { formatProblem } from "../../platform/config/problem.js";
import { messageOf } from "../../platform/errors.js";
import type { Gateway } from "../../server/gateway.js";
import { loadTrustedEnvironment, withDir } from "../folder.js";
import { keepHeapSmall, untilStopped } from "../lifetime.js";
import { wholeNumber } from "../options.js";
import { printError } from "../output.js";

const EXAMPLE = {
  task_key: "roster.auto_rebalance.v1",
  payload: { STAFF_SHORTFALL: 2, CURRENT_ROSTER_JSON: [{ name: "Aroha Ngata", shift: "am" }] },
};

export function define(command: Command): void {
  withDir(command)
    .option("--port <port>", "the port, or 0 for any free one (default: PORT, or 8080)", wholeNumber(0, 65_535))
    .option("--host <host>", "the address to listen on (default: HOST, or 127.0.0.1)")
    .option("--no-worker", "leave jobs and webhooks to `tiergate worker`")
    .action(serve);
}

async function serve(options: { dir: string; port?: number; host?: string; worker: boolean }): Promise<void> {
  keepHeapSmall();
  const stopped = untilStopped();
  const env = loadTrustedEnvironment(options.dir);
  const host = options.host ?? (env.HOST || "127.0.0.1");
  const port = options.port ?? Number(env.PORT || 8080);
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new Error("PORT must be a whole number from 0 to 65535.");
  const { listen } = await import("../../server/server.js");
  const gateway = await openForService(options.dir, env, host);
  const { logger } = gateway;
  try {
    await gateway.watch();
    gateway.metrics.collectProcessMetrics();
    const server = await listen(gateway, { host, port });
    const stopWorkers = options.worker ? await gateway.startWorkers() : undefined;
    const snapshot = gateway.live.current();
    logger.info({ url: server.url, snapshot: snapshot.id, directory: snapshot.policy.directory?.summary }, "Listening");
    printError(welcome(server.url, snapshot, env));
    await stopped;
    logger.info("Draining");
    await Promise.all([server.close(), stopWorkers?.()]);
  } finally {
    await gateway.close();
  }
}

/** A gateway that logs to standard output and loads only what is fit to serve. A worker may have no host. */
export async function openForService(dir: string, env: NodeJS.ProcessEnv, host?: string): Promise<Gateway> {
  const { openGateway } = await import("../../server/gateway.js");
  const { servingConditions } = await import("../../server/serving-conditions.js");
  const { createLogger } = await import("../../platform/logger.js");
  const { auditApprovalRules } = await import("../../governance/audit/approval-rules.js");
  const gateway = await openGateway({ dir, env, logger: createLogger(env), check: servingConditions(host, env) });
  try {
    await auditApprovalRules(gateway.store, gateway.live.current(), env, "start");
    return gateway;
  } catch (error) {
    await gateway.close();
    throw new Error(`The approval rules must be audited before the gateway starts. ${messageOf(error)}`);
  }
}

function welcome(
  url: string,
  { matrix, keyring, config, library, policy, warnings }: Snapshot,
  env: NodeJS.ProcessEnv,
): string {
  const header = keyring.isOpen ? "" : ' -H "Authorization: Bearer $KEY"';
  const example = library.byKey.has(EXAMPLE.task_key)
    ? `curl ${url}/llm/invoke${header} -H 'content-type: application/json' -d '${JSON.stringify(EXAMPLE)}'`
    : `curl ${url}/llm/tasks${header}`;
  const notes = [
    matrix.offline &&
      "No vendor key is set, so calls are dry runs. Set OPENAI_API_KEY, GEMINI_API_KEY or OPENROUTER_API_KEY.",
    keyring.isOpen && "No caller keys exist, so it is open to this machine only. See `tiergate keys create`.",
    env.TIERGATE_ADMIN_KEY &&
      env.TIERGATE_ADMIN_KEY.length < 24 &&
      "TIERGATE_ADMIN_KEY is short enough to guess. Use the output of `openssl rand -hex 32`.",
    !config.governance.enforce && "Approvals are not enforced (governance.enforce is false), so any wording can run.",
    policy.directory && describeDirectory(policy.directory.summary),
    ...warnings.map(formatProblem),
  ].flatMap((note) => (note ? `  - ${note}\n` : []));
  return `\nTiergate is listening on ${url}, with its console at ${url}/console\n${notes.join("")}\nTry it:\n  ${example}\n`;
}
