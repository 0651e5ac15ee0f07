import { createHmac } from "node:crypto";
import { isObject } from "../../platform/json.js";
import { seal, storedSecret, unseal } from "../../platform/store/secrets.js";
import type { Store } from "../../platform/store/store.js";

/** Keeps requests and answers, which hold real names, unreadable wherever they must wait. */
export interface Vault {
  /** Each place has its own key, so that what is sealed for one cannot be moved to another. */
  seal(value: unknown, place: string): string;
  unseal<Value>(sealed: string, place: string): Value | undefined;
  /** Equal for equal JSON, whatever the order of its keys. Without the secret, no guess can be tested against it. */
  digest(value: unknown): string;
}

export async function openVault(store: Store, env: NodeJS.ProcessEnv): Promise<Vault> {
  const secret = env.TIERGATE_SECRET || (await storedSecret(store, "vault_secret"));
  const derive = (purpose: string) => createHmac("sha256", secret).update(purpose).digest();
  return {
    seal: (value, place) => seal(JSON.stringify(value), derive(`seal:${place}`)),
    unseal(sealed, place) {
      const json = unseal(sealed, derive(`seal:${place}`));
      return json === undefined ? undefined : JSON.parse(json);
    },
    digest: (value) => derive(`digest:${JSON.stringify(value, withSortedKeys)}`).toString("hex", 0, 16),
  };
}

function withSortedKeys(_key: string, value: unknown): unknown {
  return isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}
