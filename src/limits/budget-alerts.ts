import type { Kysely } from "kysely";
import type { Store } from "../storage/store.js";
import type { Tables } from "../storage/tables.js";
import { type BudgetScope, spentIn } from "./budget-scopes.js";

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

export interface BudgetAlerts {
  /** Looks at budgets after a call has settled. */
  review(scopes: readonly BudgetScope[]): Promise<void>;
  /** Reservations stop spend just short of a limit, so a refusal for lack of funds counts as reaching it. */
  exhausted(scope: BudgetScope, spent: number): Promise<void>;
}

type Emit = (event: BudgetEvent, transaction: Kysely<Tables>) => Promise<void>;

/** Each threshold is announced once for a period and a limit, by whichever gateway sees it first. */
export function createBudgetAlerts({ db }: Store, emit: Emit, onError: (error: unknown) => void): BudgetAlerts {
  const announce = ({ id, per, firstDay, usd }: BudgetScope, spent: number, percent: BudgetEvent["percent"]) =>
    db.transaction().execute(async (transaction) => {
      const time = new Date().toISOString();
      const isFirst = await transaction
        .insertInto("budget_alerts")
        .values({ alert: [id, per, firstDay, usd, percent].join(" "), time })
        .onConflict((conflict) => conflict.doNothing())
        .returning("alert")
        .executeTakeFirst();
      if (!isFirst) return;
      await emit(
        {
          event_type: "BUDGET",
          time,
          scope: id,
          percent,
          per,
          period_start: firstDay,
          limit_usd: usd,
          spent_usd: spent,
        },
        transaction,
      );
    });

  const review = async (scope: BudgetScope) => {
    const spent = await spentIn(db, scope);
    if (spent >= scope.usd * 0.8) await announce(scope, spent, 80);
    if (spent >= scope.usd) await announce(scope, spent, 100);
  };

  return {
    async review(scopes) {
      for (const scope of scopes) await review(scope).catch(onError);
    },
    exhausted: (scope, spent) => announce(scope, spent, 100).catch(onError),
  };
}
