import type { Role } from "../../platform/config/gateway-config.js";
import { matchesTask } from "../../platform/config/task-pattern.js";
import { GatewayError } from "../../platform/errors.js";
import type { Caller } from "./keyring.js";

const ROLES_THAT_MAY = {
  call: ["module", "author", "admin"],
  preview: ["module", "operator", "author", "tech_lead", "clinical_lead", "admin"],
  read_own_calls: ["module", "operator", "author", "admin"],
  operate: ["operator", "admin"],
  read_drafts: ["operator", "author", "tech_lead", "clinical_lead", "admin"],
  propose: ["author", "tech_lead", "clinical_lead", "admin"],
  // An admin is no substitute for a lead.
  review: ["tech_lead", "clinical_lead"],
} satisfies Record<string, Role[]>;

export type Permission = keyof typeof ROLES_THAT_MAY;

export function rolesThatMay(permission: Permission): readonly Role[] {
  return ROLES_THAT_MAY[permission];
}

export function may(caller: Caller, permission: Permission): boolean {
  return rolesThatMay(permission).some((role) => caller.roles.includes(role));
}

export function demand(caller: Caller, permission: Permission): void {
  if (may(caller, permission)) return;
  const roles = rolesThatMay(permission);
  throw new GatewayError(
    "FORBIDDEN",
    `The key "${caller.name}" may not do this. It takes one of the roles ${roles.join(", ")}.`,
    { roles },
  );
}

export function mayUseTask(caller: Caller, { pinnedKey }: { pinnedKey: string }): boolean {
  return caller.tasks.some((pattern) => matchesTask(pattern, pinnedKey));
}

/** The module that a caller's view of calls and usage is held to, or undefined for one who sees them all. */
export function visibleModule(caller: Caller, asked: string | undefined): string | undefined {
  if (may(caller, "operate")) return asked;
  if (asked === undefined || asked === caller.name) return caller.name;
  throw new GatewayError("FORBIDDEN", `The key "${caller.name}" reads only its own calls. Leave module out.`);
}
