import type { Kysely } from "kysely";
import type { BudgetScope } from "../../platform/config/gateway-config.js";
import type { Tables } from "../../platform/store/tables.js";
import { roundUsd } from "../providers/prices.js";
import { periodOf } from "./budget-scopes.js";

export interface BudgetEvent {
  event_type: "BUDGET";
  time: string;
  scope: string;
  percent: 80 | 100;
  per: "day" | "month";
  period_start: string;
  limit_usd: number;
  spent_usd: number;
}

export type OnBudgetEvent = (event: BudgetEvent, transaction: Kysely<Tables>) => Promise<void>;

/**
 * Announces each threshold once for a period and a limit, by whichever gateway sees it first. Reservations stop spend
 * just short of a limit, so a refusal for lack of funds counts as reaching it.
 */
export async function announceThresholds(
  transaction: Kysely<Tables>,
  { scope, spent, hasRefused }: { scope: BudgetScope; spent: number; hasRefused: boolean },
  emit: OnBudgetEvent,
): Promise<void> {
  const announce = async (percent: BudgetEvent["percent"], name: string) => {
    const time = new Date().toISOString();
    const isFirst = await transaction
      .insertInto("budget_alerts")
      .values({ alert: `${periodOf(scope)} ${name}`, time })
      .onConflict((conflict) => conflict.doNothing())
      .returning("alert")
      .executeTakeFirst();
    if (!isFirst) return;
    const { id, per, firstDay: period_start, usd: limit_usd } = scope;
    await emit(
      { event_type: "BUDGET", time, scope: id, percent, per, period_start, limit_usd, spent_usd: spent },
      transaction,
    );
  };
  const isNearlySpent = spent >= roundUsd(scope.usd * 0.8);
  if (isNearlySpent) await announce(80, "80");
  // One large call that is refused early must not use up the alert that is due at the real end.
  if (hasRefused || spent >= scope.usd) await announce(100, isNearlySpent ? "100" : "early refusal");
}
