import type { Budget } from "./gateway-config.js";

/** One budget, in its present day or month. */
export interface BudgetScope extends Budget {
  kind: "key" | "task";
  /** The key's name or the task pattern. */
  name: string;
  /** `key:rostering` */
  id: string;
  firstDay: string;
  /** The first day of the next period. */
  resetDay: string;
}
