import {
  type Budget,
  isLead,
  type KeyConfig,
  keySchema,
  readKeyEntries,
} from "../../platform/config/gateway-config.js";
import { coversPattern } from "../../platform/config/task-pattern.js";
import type { Snapshot } from "./snapshot.js";

const SHA256 = /[0-9a-f]{64}/g;

/**
 * The keys to honour while a reload is refused. Whatever the new `gateway.yaml` takes away is applied at once, and
 * whatever it grants waits for a reload that succeeds. A caller's replacement key is no new grant, so it works.
 *
 * @param served the last snapshot that loaded, whose keys are the most that anyone may have
 * @param inForce the keys that are honoured now
 * @param text the new file, which may be broken in any way
 */
export function restrictKeys(served: Snapshot, inForce: readonly KeyConfig[], text: string): readonly KeyConfig[] {
  const entries = readKeyEntries(text);
  const mentioned = new Set(
    text
      .replace(/(^|\s)#.*/gm, "")
      .toLowerCase()
      .match(SHA256),
  );
  // A file that is empty or unrecognisable, as when an editor is part of the way through saving, says nothing of keys.
  if (!entries && mentioned.size === 0) return inForce;

  const valid = (entries ?? []).flatMap((entry) => keySchema.safeParse(entry).data ?? []);
  const unreadable = inForce.filter(
    ({ sha256 }) => mentioned.has(sha256) && !valid.some((key) => key.sha256 === sha256),
  );
  return [...valid.flatMap((key) => withinGrant(key, served) ?? []), ...unreadable];
}

function withinGrant(key: KeyConfig, { config, keyring }: Snapshot): KeyConfig | undefined {
  const known = config.keys.find(({ sha256 }) => sha256 === key.sha256);
  if (known) return intersect(known, key);

  // On an open gateway everyone is an admin, so its first key only takes access away.
  const granted = keyring.isOpen ? [key] : config.keys.filter(({ name }) => name === key.name);
  if (granted.length === 0) return undefined;
  const replacement = granted.reduce((restricted, grant) => intersect(grant, restricted), key);
  // While approvals are enforced, only a restart can add a lead's key.
  const roles = replacement.roles.filter((role) => !(config.governance.enforce && isLead(role)));
  return roles.length > 0 ? { ...replacement, roles } : undefined;
}

/** The key, with only the rights that the grant has too. */
function intersect(grant: KeyConfig, key: KeyConfig): KeyConfig {
  const within = (patterns: string[], limits: string[]) =>
    patterns.filter((pattern) => limits.some((limit) => coversPattern(limit, pattern)));
  return {
    name: grant.name,
    sha256: key.sha256,
    roles: key.roles.filter((role) => grant.roles.includes(role)),
    tasks: [...new Set([...within(key.tasks, grant.tasks), ...within(grant.tasks, key.tasks)])],
    rate_limit: lower(grant.rate_limit, key.rate_limit, ({ per_minute }) => per_minute),
    budget: lower(grant.budget, key.budget, ({ usd, per }: Budget) => (per === "day" ? usd * 30 : usd)),
  };
}

function lower<Limit>(a: Limit | undefined, b: Limit | undefined, sizeOf: (limit: Limit) => number) {
  return a && b ? (sizeOf(b) < sizeOf(a) ? b : a) : (a ?? b);
}
