import { ROLES, type Role } from "../../platform/config/gateway-config.js";
import { coversPattern } from "../../platform/config/task-pattern.js";
import { GatewayError } from "../../platform/errors.js";
import type { Caller } from "./caller.js";

const ROLES_BY_ACTION = {
  see_task: ROLES,
  call: ["module", "author", "admin"],
  preview: ["module", "operator", "author", "tech_lead", "clinical_lead", "admin"],
  read_calls: ["module", "operator", "author", "admin"],
  operate: ["operator", "admin"],
  read_drafts: ["operator", "author", "tech_lead", "clinical_lead", "admin"],
  propose: ["author", "tech_lead", "clinical_lead", "admin"],
  // An admin is no substitute for a lead.
  review: ["tech_lead", "clinical_lead"],
} satisfies Record<string, readonly Role[]>;

export type Action = keyof typeof ROLES_BY_ACTION;

/** What an action is done to. With no resource, the question is whether the caller may do it to anything at all. */
export interface Resource {
  /** A task key or pattern. A key without its minor version stands for all of its minors. */
  task?: string;
  /** For something that shows or changes several tasks at once. The caller needs them all. */
  tasks?: readonly string[];
  /** The caller that it belongs to, for a call, a job or a budget. */
  owner?: string;
}

/** The one place that decides who may do what. Throws FORBIDDEN, with the reason. */
export function authorize(caller: Caller, action: Action, resource: Resource = {}): void {
  const key = `The key "${caller.name}"`;
  switch (obstacleTo(caller, action, resource)) {
    case "role": {
      const roles = rolesFor(action);
      const message = `${key} may not do this. It takes one of the roles ${roles.join(", ")}.`;
      throw new GatewayError("FORBIDDEN", message, { roles });
    }
    case "owner":
      throw new GatewayError("FORBIDDEN", `${key} reads only its own calls. Leave module out.`);
    case "task": {
      const remedy = "Add the task to the key's tasks in config/gateway.yaml.";
      throw new GatewayError("FORBIDDEN", `${key} may not use ${resource.task}. ${remedy}`);
    }
    case "tasks":
      throw new GatewayError(
        "FORBIDDEN",
        `${key} is held to some tasks, and this covers others. Use a key that is not.`,
      );
  }
}

/** The same decision as a yes or a no, for filtering a list or hiding a button. A visitor with no key may do nothing. */
export function may(caller: Caller | undefined, action: Action, resource: Resource = {}): boolean {
  return caller !== undefined && obstacleTo(caller, action, resource) === undefined;
}

export function rolesFor(action: Action): readonly Role[] {
  return ROLES_BY_ACTION[action];
}

/** The calls that a caller may read, in a form that a query can use: those of `owner`, and anyone's to `tasks`. */
export function readableCalls(caller: Caller): { owner?: string; tasks: readonly string[] } {
  return {
    // A module keeps sight of its refused calls, even those to a task that it may not use.
    owner: hasRoleFor(caller, "call") ? caller.name : undefined,
    tasks: hasRoleFor(caller, "operate") ? caller.tasks : [],
  };
}

function obstacleTo(caller: Caller, action: Action, { task, tasks, owner }: Resource) {
  if (!hasRoleFor(caller, action)) return "role";
  if (owner !== undefined && action === "read_calls") {
    const readable = readableCalls(caller);
    if (owner === readable.owner) return undefined;
    if (readable.tasks.length === 0) return "owner";
  } else if (owner !== undefined && owner !== caller.name) {
    return "owner";
  }
  if (task !== undefined && !hasTask(caller, task)) return "task";
  return tasks?.some((each) => !hasTask(caller, each)) ? "tasks" : undefined;
}

function hasRoleFor({ roles }: Caller, action: Action): boolean {
  return rolesFor(action).some((role) => roles.includes(role));
}

function hasTask({ tasks }: Caller, task: string): boolean {
  return tasks.some((pattern) => coversPattern(pattern, task));
}
