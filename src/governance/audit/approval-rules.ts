import { z } from "zod";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { isLead } from "../../platform/config/gateway-config.js";
import { sha256 } from "../../platform/sha256.js";
import type { Store } from "../../platform/store/store.js";
import { appendAudit, latestAudit } from "./audit-log.js";

const ACTION = "approval_rules_set";
const HASH_DIGITS = 16;

/** Everything that decides whose approval counts. Keys appear as the start of their hash. */
const rulesSchema = z.object({
  enforce: z.boolean(),
  situation_approvals: z.array(z.string()),
  leads: z.array(z.object({ name: z.string(), role: z.string(), key: z.string() })),
  trusted_keys: z.array(z.string()),
});

type ApprovalRules = z.output<typeof rulesSchema>;

/**
 * Adds an entry if the rules differ from those that the log last recorded. A restart may change them freely, so the
 * comparison is with the log and not with anything that this process remembers.
 */
export async function auditApprovalRules(
  store: Store,
  snapshot: Snapshot,
  env: NodeJS.ProcessEnv,
  on: "start" | "reload",
): Promise<void> {
  const rules = rulesOf(snapshot, env);
  const recorded = rulesSchema.safeParse((await latestAudit(store, ACTION))?.details).data;
  const changes = describeChanges(recorded, rules);
  if (changes.length === 0) return;
  await appendAudit(store, { action: ACTION, actor: "gateway", details: { on, changes, ...rules } });
}

function rulesOf({ config: { governance }, keyring }: Snapshot, env: NodeJS.ProcessEnv): ApprovalRules {
  const publicKeys = (env.TIERGATE_PUBLIC_KEY ?? "").split(",").map((key) => key.trim());
  return {
    enforce: governance.enforce,
    situation_approvals: governance.situation_approvals,
    leads: keyring.keys.flatMap(({ name, roles, sha256: hash }) =>
      roles.filter(isLead).map((role) => ({ name, role, key: hash.slice(0, HASH_DIGITS) })),
    ),
    trusted_keys: publicKeys.filter(Boolean).map((key) => sha256(key).slice(0, HASH_DIGITS)),
  };
}

function describeChanges(before: ApprovalRules | undefined, after: ApprovalRules): string[] {
  const was = new Set(before && listItems(before));
  const now = new Set(listItems(after));
  const state = after.enforce ? "on" : "off";
  return [
    ...(before?.enforce === after.enforce ? [] : [`governance.enforce ${before ? "was turned" : "is"} ${state}.`]),
    ...[...was].filter((item) => !now.has(item)).map((item) => `Removed ${item}.`),
    // The first entry has nothing to compare with, and its other fields list the rules in full.
    ...[...now].filter((item) => before && !was.has(item)).map((item) => `Added ${item}.`),
  ];
}

function listItems({ situation_approvals, leads, trusted_keys }: ApprovalRules): string[] {
  return [
    ...situation_approvals.map((role) => `the need for a ${role} to approve situation templates`),
    ...leads.map(({ name, role, key }) => `the ${role} key of "${name}" (${key})`),
    ...trusted_keys.map((key) => `the trusted signing key ${key}`),
  ];
}
