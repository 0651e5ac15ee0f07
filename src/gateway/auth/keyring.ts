import type { KeyConfig } from "../../platform/config/gateway-config.js";
import { sha256 } from "../../platform/sha256.js";
import { type Caller, LOCAL_CALLER } from "./caller.js";

export interface Keyring {
  isOpen: boolean;
  /** Looks up by hash, so the time taken says nothing about a key. */
  byHash(hash: string): Caller | undefined;
  /** For work that outlives its request and must see a key's present rights. */
  byName(name: string): Caller | undefined;
}

export function createKeyring(keys: readonly KeyConfig[], adminKey: string | undefined): Keyring {
  const callers = new Map<string, Caller>(keys.map(({ sha256: hash, ...caller }) => [hash.toLowerCase(), caller]));
  if (adminKey) callers.set(sha256(adminKey), { ...LOCAL_CALLER, name: "admin" });
  const isOpen = callers.size === 0;
  return {
    isOpen,
    byHash: (hash) => callers.get(hash),
    byName: (name) => (isOpen ? [LOCAL_CALLER] : [...callers.values()]).findLast((caller) => caller.name === name),
  };
}
