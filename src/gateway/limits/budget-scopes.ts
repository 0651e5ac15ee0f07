import type { Kysely } from "kysely";
import type { Budget, BudgetScope, GatewayConfig } from "../../platform/config/gateway-config.js";
import { matchesTask } from "../../platform/config/task-pattern.js";
import { addDays } from "../../platform/config/zoned-clock.js";
import { inKeyOrder } from "../../platform/store/bulk-insert.js";
import type { Tables } from "../../platform/store/tables.js";
import type { Caller } from "../auth/caller.js";
import { roundUsd } from "../providers/prices.js";

export function scopesOfCall(
  config: GatewayConfig,
  caller: Caller,
  pinnedKey: string,
  localTime: string,
): BudgetScope[] {
  const scopes = caller.budget ? [toScope("key", caller.name, caller.budget, localTime)] : [];
  for (const [pattern, budget] of Object.entries(config.task_budgets)) {
    if (matchesTask(pattern, pinnedKey)) scopes.push(toScope("task", pattern, budget, localTime));
  }
  return scopes;
}

export function allScopes({ keys, task_budgets }: GatewayConfig, localTime: string): BudgetScope[] {
  const keyBudgets = new Map(keys.flatMap(({ name, budget }) => (budget ? [[name, budget] as const] : [])));
  return [
    ...[...keyBudgets].map(([name, budget]) => toScope("key", name, budget, localTime)),
    ...Object.entries(task_budgets).map(([pattern, budget]) => toScope("task", pattern, budget, localTime)),
  ];
}

/** Spend is recorded whether or not a budget exists, so one that is set in mid-month counts the whole month. */
export async function spentIn(db: Kysely<Tables>, scope: BudgetScope): Promise<number> {
  const rows = await db
    .selectFrom("daily_spend")
    .select(({ fn }) => ["module", "task", fn.sum<number>("usd").as("usd")])
    .where("day", ">=", scope.firstDay)
    .where("day", "<", scope.resetDay)
    .$if(scope.kind === "key", (query) => query.where("module", "in", [scope.name, ""]))
    .groupBy(["module", "task"])
    .execute();
  const counted = rows.filter(({ module, task }) =>
    module === "" ? task === scope.id : scope.kind === "key" || matchesTask(scope.name, task),
  );
  return roundUsd(counted.reduce((sum, { usd }) => sum + usd, 0));
}

function toScope(kind: BudgetScope["kind"], name: string, budget: Budget, localTime: string): BudgetScope {
  const firstDay = budget.per === "day" ? localTime.slice(0, 10) : `${localTime.slice(0, 7)}-01`;
  const resetDay = budget.per === "day" ? addDays(firstDay, 1) : `${addDays(firstDay, 31).slice(0, 7)}-01`;
  return { ...budget, kind, name, id: `${kind}:${name}`, firstDay, resetDay };
}

/** Removes duplicates and sorts. Every gateway locks scopes in this order, which prevents deadlock. */
export function distinctScopes(scopes: readonly BudgetScope[]): BudgetScope[] {
  return inKeyOrder(new Map(scopes.map((scope) => [periodOf(scope), scope])));
}

/** Calls on either side of midnight, or of a reload, see different periods or limits of one budget. */
export function periodOf({ id, per, firstDay, usd }: BudgetScope): string {
  return `${id} ${per} ${firstDay} ${usd}`;
}
