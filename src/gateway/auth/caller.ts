import type { Budget, Role } from "../../platform/config/gateway-config.js";

/** A module or a person. Its keys are only credentials: calls, spend, memory and jobs all belong to the name. */
export interface Caller {
  name: string;
  roles: readonly Role[];
  /** Patterns such as `roster.*`. Every role is limited to the tasks that they match. */
  tasks: readonly string[];
  rate_limit?: { per_minute: number };
  budget?: Budget;
}

/** Whoever reaches a gateway that has no keys, or runs a command in its folder. */
export const LOCAL_CALLER: Caller = { name: "local", roles: ["admin"], tasks: ["*"] };
