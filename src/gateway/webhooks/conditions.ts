import { GATEWAY_FILE } from "../../platform/config/gateway-config.js";
import { LoadError } from "../../platform/config/problem.js";
import type { Snapshot } from "../snapshot/snapshot.js";

/** A webhook that could never be delivered is refused when it is loaded, rather than found silent later. */
export function refuseUndeliverable({ config, files }: Snapshot, env: NodeJS.ProcessEnv): void {
  const needed = config.webhooks.flatMap(({ secret_env }) => ["REDIS_URL", secret_env]);
  const missing = [...new Set(needed)].filter((name) => !env[name]);
  if (missing.length === 0) return;
  const line = (files.get(GATEWAY_FILE) ?? "").split("\n").findIndex((text) => text.startsWith("webhooks")) + 1 || 1;
  const message = `The webhooks need ${missing.join(" and ")} in the environment.`;
  const remedy = "Set what is missing and restart, or remove the webhooks.";
  throw new LoadError([{ file: GATEWAY_FILE, line, rule: "serving", message, remedy }]);
}
