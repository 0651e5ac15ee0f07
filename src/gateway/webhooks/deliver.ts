import { createHmac } from "node:crypto";
import type { Logger } from "pino";
import { request } from "undici";
import type { Webhook } from "../../platform/config/gateway-config.js";
import { GATEWAY_FILE } from "../../platform/config/gateway-config.js";
import { LoadError } from "../../platform/config/problem.js";
import { sha256 } from "../../platform/sha256.js";
import type { Store } from "../../platform/store/store.js";
import type { Snapshot } from "../snapshot/snapshot.js";

const REPLY_MS = 10_000;
const GIVE_UP_MS = 3 * 86_400_000;

/** One attempt at one row of the outbox. Gives false if there should be another. */
export async function deliver(
  id: string,
  webhooks: readonly Webhook[],
  { store: { db }, env, logger }: { store: Store; env: NodeJS.ProcessEnv; logger: Logger },
): Promise<boolean> {
  const row = await db.selectFrom("webhook_outbox").selectAll().where("id", "=", id).executeTakeFirst();
  if (!row) return true;
  // A webhook that is not in the configuration is retried too, since this worker may not have reloaded yet.
  const webhook = webhooks.find(({ url }) => sha256(url) === row.webhook);
  const secret = webhook && env[webhook.secret_env];
  const cause = secret ? await post(webhook.url, id, row.body, secret) : "its URL or secret is no longer configured";
  if (cause) {
    const line = { webhook_id: id, host: webhook && new URL(webhook.url).host, cause };
    if (Date.now() - Date.parse(row.created_at) < GIVE_UP_MS) {
      logger.warn(line, "A webhook was not delivered, and will be tried again");
      return false;
    }
    logger.error(line, "A webhook was not delivered in three days, and is dropped");
  }
  await db.deleteFrom("webhook_outbox").where("id", "=", id).execute();
  return true;
}

/** Signs as the Standard Webhooks scheme does, and follows no redirect. Gives the cause of a failure. */
async function post(url: string, id: string, body: string, secret: string): Promise<string | undefined> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const key = secret.startsWith("whsec_") ? Buffer.from(secret.slice("whsec_".length), "base64") : secret;
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": `v1,${signature}`,
  };
  try {
    const reply = await request(url, { method: "POST", headers, body, signal: AbortSignal.timeout(REPLY_MS) });
    await reply.body.dump().catch(() => undefined);
    return reply.statusCode < 300 ? undefined : `HTTP ${reply.statusCode}`;
  } catch (error) {
    const { code, name } = error as NodeJS.ErrnoException;
    return typeof code === "string" ? code : name;
  }
}

/** A webhook that could never be delivered is refused when it is loaded, rather than failing silently later. */
export function assertDeliverable({ config, files }: Snapshot, env: NodeJS.ProcessEnv): void {
  const needed = config.webhooks.flatMap(({ secret_env }) => ["REDIS_URL", secret_env]);
  const missing = [...new Set(needed)].filter((name) => !env[name]);
  if (missing.length === 0) return;
  const line = (files.get(GATEWAY_FILE) ?? "").split("\n").findIndex((text) => text.startsWith("webhooks")) + 1 || 1;
  const message = `The webhooks need ${missing.join(" and ")} in the environment.`;
  const remedy = "Set what is missing and restart, or remove the webhooks.";
  throw new LoadError([{ file: GATEWAY_FILE, line, rule: "serving", message, remedy }]);
}
