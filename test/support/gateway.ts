import { cpSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { stringify } from "yaml";
import { createLogger } from "../../src/platform/logger.js";
import { PACKAGE_DIR } from "../../src/platform/package.js";
import { sha256 } from "../../src/platform/sha256.js";
import { openGateway } from "../../src/server/gateway.js";
import { listen } from "../../src/server/server.js";
import { servingConditions } from "../../src/server/serving-conditions.js";
import { createHttpClient } from "./http.js";
import { tempDir, writeFiles } from "./temp-dir.js";
import { tempVendor } from "./temp-vendor.js";

export const ROSTER_CALL = {
  task_key: "roster.auto_rebalance.v1",
  payload: { STAFF_SHORTFALL: 2, CURRENT_ROSTER_JSON: [{ name: "Aroha Ngata", shift: "am" }] },
};

export const chat = (MESSAGE, more = {}) => ({ task_key: "chat.general.v1", payload: { MESSAGE }, ...more });

/** A template file, as an entry for `files`. */
export function template(tier, id, body, frontMatter = {}) {
  const { version = "1.0", ...rest } = frontMatter;
  const yaml = Object.keys(rest).length > 0 ? stringify(rest) : "";
  return { [`prompts/${tier}/${id}.v${version}.md`]: `---\nid: ${id}\nversion: ${version}\n${yaml}---\n${body}\n` };
}

export const task = (id, body, frontMatter = {}) => template("situation", id, body, frontMatter);

/** An entry for `keys` whose key is `${name}-key`. */
export const key = (name, roles = ["module"], more = {}) => ({ name, sha256: sha256(`${name}-key`), roles, ...more });

/** A matrix of one model on a fake vendor, at $1 for a million tokens in and $2 out. */
export function matrixFor(vendor, more = {}) {
  return {
    providers: { fake: { type: "openai", base_url: `${vendor.url}/v1` } },
    models: { mini: { provider: "fake", model: "fake-mini", price: { input: 1, output: 2 } } },
    retry: { max_retries: 0 },
    ...more,
  };
}

/** The starter folder with these files over it. `config` and `models` are the two YAML files, as objects. */
export function gatewayFolder({ files = {}, config = undefined, models = undefined } = {}) {
  const dir = tempDir();
  for (const folder of ["prompts", "config"]) cpSync(join(PACKAGE_DIR, folder), join(dir, folder), { recursive: true });
  if (config) writeFiles(dir, { "config/gateway.yaml": stringify(config) });
  if (models) writeFiles(dir, { "config/models.yaml": stringify(models) });
  writeFiles(dir, files);
  return dir;
}

/**
 * A gateway in this process on a real socket, with a fake vendor, both stopped when the test ends.
 * Options: `files`, `config`, `models(vendor)`, `env`, `watch`, `offline`, and an existing `dir` or `vendor`.
 */
export async function startGateway(options = {}) {
  const vendor = options.vendor ?? (await tempVendor());
  const models = options.offline ? undefined : (options.models ?? matrixFor)(vendor);
  const dir = options.dir ?? gatewayFolder({ ...options, models });
  const env = options.env ?? {};
  const logs = [];
  const logger = createLogger({}, { write: (line) => logs.push(JSON.parse(line)) });
  const gateway = await openGateway({ dir, env, logger, check: servingConditions("127.0.0.1", env) });
  if (options.watch) await gateway.watch();
  const server = await listen(gateway, { host: "127.0.0.1", port: 0 });
  let stopped;
  const stop = () => {
    stopped ??= server.close().then(() => gateway.close());
    return stopped;
  };
  onTestFinished(stop);
  /** The messages of the last request to the vendor. */
  const sent = () => vendor.requests.at(-1).body.messages;
  return { ...createHttpClient(server.url), gateway, vendor, dir, logs, sent, stop };
}
