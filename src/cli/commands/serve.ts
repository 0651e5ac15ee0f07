import type { Command } from "commander";
import { formatProblem } from "../../config/problem.js";
import type { Snapshot } from "../../snapshot/snapshot.js";
import { loadEnvironment, withDir } from "../folder.js";
import { untilStopped } from "../lifetime.js";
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
    .action(serve);
}

async function serve(options: { dir: string; port?: number; host?: string }): Promise<void> {
  const stopped = untilStopped();
  const env = loadEnvironment(options.dir);
  const host = options.host ?? (env.HOST || "127.0.0.1");
  const port = options.port ?? Number(env.PORT || 8080);
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new Error("PORT must be a whole number from 0 to 65535.");
  const { openGateway } = await import("../../gateway.js");
  const { listen } = await import("../../server.js");
  const { servingConditions } = await import("../../serving-conditions.js");
  const { createLogger } = await import("../../logger.js");

  const logger = createLogger(env);
  const gateway = await openGateway({ dir: options.dir, env, logger, admit: servingConditions(host, env) });
  try {
    await gateway.watch();
    gateway.metrics.collectProcessMetrics();
    const server = await listen(gateway, { host, port });
    const snapshot = gateway.live.current();
    logger.info({ url: server.url, snapshot: snapshot.id }, "Listening");
    printError(welcome(server.url, snapshot));
    await stopped;
    logger.info("Draining");
    await server.close();
  } finally {
    await gateway.close();
  }
}

function welcome(url: string, { matrix, keyring, config, library, warnings }: Snapshot): string {
  const header = keyring.isOpen ? "" : ' -H "Authorization: Bearer $KEY"';
  const example = library.byKey.has(EXAMPLE.task_key)
    ? `curl ${url}/llm/invoke${header} -H 'content-type: application/json' -d '${JSON.stringify(EXAMPLE)}'`
    : `curl ${url}/llm/tasks${header}`;
  const notes = [
    matrix.offline &&
      "No vendor key is set, so calls are dry runs. Set OPENAI_API_KEY, GEMINI_API_KEY or OPENROUTER_API_KEY.",
    keyring.isOpen && "No caller keys exist, so it is open to this machine only. See `tiergate keys create`.",
    !config.governance.enforce && "Approvals are not enforced (governance.enforce is false), so any wording can run.",
    ...warnings.map(formatProblem),
  ].flatMap((note) => (note ? `  - ${note}\n` : []));
  return `\nTiergate is listening on ${url}, with its console at ${url}/console\n${notes.join("")}\nTry it:\n  ${example}\n`;
}
