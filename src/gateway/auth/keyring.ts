import { isDeepStrictEqual } from "node:util";
import type { KeyConfig } from "../../platform/config/gateway-config.js";
import { sha256 } from "../../platform/sha256.js";
import { type Caller, LOCAL_CALLER } from "./caller.js";

/** The name of the caller that `TIERGATE_ADMIN_KEY` adds. */
export const ADMIN_NAME = "admin";

const CALLER_SETTINGS = ["roles", "tasks", "rate_limit", "budget"] as const;

/** Finds the caller that a key belongs to. */
export interface Keyring {
  /** True for a gateway that has never had a key, where everyone is `LOCAL_CALLER`. */
  isOpen: boolean;
  /** The entries of `gateway.yaml` that are in force. */
  keys: readonly KeyConfig[];
  /** Compares hashes, so the time taken reveals nothing about a key. */
  byKey(key: string): Caller | undefined;
  /** For work that outlives its request, and must run with the caller's present rights. */
  byName(name: string): Caller | undefined;
}

/** `staysClosed` keeps a gateway from opening to everyone when its last key is taken away. */
export function createKeyring(keys: readonly KeyConfig[], env: NodeJS.ProcessEnv, staysClosed = false): Keyring {
  const callers = new Map<string, Caller>(keys.map(({ sha256: hash, ...caller }) => [hash, caller]));
  if (env.TIERGATE_ADMIN_KEY) callers.set(sha256(env.TIERGATE_ADMIN_KEY), { ...LOCAL_CALLER, name: ADMIN_NAME });
  const isOpen = callers.size === 0 && !staysClosed;
  return {
    isOpen,
    keys,
    byKey: (key) => callers.get(sha256(key)),
    byName: (name) => (isOpen ? [LOCAL_CALLER] : [...callers.values()]).findLast((caller) => caller.name === name),
  };
}

/** The settings in which two descriptions of one caller disagree. The order of a list does not matter. */
export function differingSettings(a: Caller, b: Caller): string[] {
  const comparable = (value: unknown) => (Array.isArray(value) ? new Set(value) : value);
  return CALLER_SETTINGS.filter((setting) => !isDeepStrictEqual(comparable(a[setting]), comparable(b[setting])));
}
