import { createHmac } from "node:crypto";
import { isObject, parseJson, stringifyJson } from "../../platform/json.js";
import { seal, storedSecret, unseal } from "../../platform/store/secrets.js";
import type { Store } from "../../platform/store/store.js";

/** Encrypts the requests and answers that wait in Redis or the store, because they hold real names. */
export interface PayloadCipher {
  /** Each context, such as one job's outcome, has its own key, so ciphertext cannot be moved to another. */
  encrypt(value: unknown, context: string): string;
  decrypt<Value>(ciphertext: string, context: string): Value | undefined;
  /** Equal for equal JSON, whatever the order of its keys. Without the secret, no guess can be tested against it. */
  digest(value: unknown): string;
}

export async function openPayloadCipher(store: Store, env: NodeJS.ProcessEnv): Promise<PayloadCipher> {
  const secret = env.TIERGATE_SECRET || (await storedSecret(store, "vault_secret"));
  const derive = (purpose: string) => createHmac("sha256", secret).update(purpose).digest();
  return {
    encrypt: (value, context) => seal(stringifyJson(value), derive(`seal:${context}`)),
    decrypt<Value>(ciphertext: string, context: string) {
      const json = unseal(ciphertext, derive(`seal:${context}`));
      return json === undefined ? undefined : (parseJson(json) as Value);
    },
    digest: (value) => derive(`digest:${stringifyJson(withSortedKeys(value))}`).toString("hex", 0, 16),
  };
}

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isObject(value)) return value;
  const keys = Object.keys(value).sort();
  return Object.fromEntries(keys.map((key) => [key, withSortedKeys(value[key])]));
}
