import { randomUUID } from "node:crypto";
import { type Kysely, sql } from "kysely";
import { storeUnavailable } from "../calls/call-log.js";
import type { CommitStep } from "../calls/call-record.js";
import { inKeyOrder } from "../calls/usage-totals.js";
import { storableAmount } from "../calls/write-calls.js";
import { startOfDay, type ZonedClock } from "../config/zoned-clock.js";
import { GatewayError } from "../errors.js";
import { repeat } from "../repeat.js";
import { addOnConflict, bulkInsert } from "../storage/bulk-insert.js";
import type { Store } from "../storage/store.js";
import type { Tables } from "../storage/tables.js";
import { type BudgetScope, spentIn } from "./budget-scopes.js";

/** A gateway renews its reservations while it lives, so those of one that crashed lapse within this time. */
const LEASE_MS = 60_000;

export interface Budgets {
  /** Adds to a call's reservation in every scope, or in none and throws BUDGET_EXCEEDED. */
  reserve(callId: string, scopes: readonly BudgetScope[], usd: number, clock: ZonedClock): Promise<void>;
  /** Swaps reservations for real costs, in the transaction that records the calls. */
  settle: CommitStep;
  close(): Promise<void>;
}

/** `onExhausted` hears of a budget whose unspent part cannot cover a call. */
export function createBudgets(
  store: Store,
  onExhausted: (scope: BudgetScope, spent: number) => Promise<void>,
): Budgets {
  const { db, dialect } = store;
  const gateway = randomUUID();
  const leaseEnd = () => new Date(Date.now() + LEASE_MS).toISOString();
  const spendKeys = ["day", "module", "task"] as const;
  const addSpend = bulkInsert(
    dialect,
    "daily_spend",
    [...spendKeys, "usd"],
    addOnConflict("daily_spend", spendKeys, ["usd"]),
  );
  const reservationColumns = ["call_id", "scope", "gateway", "usd", "expires_at"] as const;
  const addReservations = bulkInsert(
    dialect,
    "budget_reservations",
    reservationColumns,
    addOnConflict("budget_reservations", ["call_id", "scope"], ["usd"]),
  );

  const tryReserve = (call_id: string, scopes: readonly BudgetScope[], usd: number) =>
    db.transaction().execute(async (transaction) => {
      for (const scope of scopes.toSorted((a, b) => (a.id < b.id ? -1 : 1))) {
        // The embedded store's transactions already exclude each other.
        if (dialect === "postgres") await sql`select pg_advisory_xact_lock(hashtext(${scope.id}))`.execute(transaction);
        // In this order, a call that settles between the two reads is counted twice and never missed.
        const reserved = await reservedIn(transaction, scope);
        const spent = await spentIn(transaction, scope);
        if (spent + reserved + usd > scope.usd) return { scope, spent };
      }
      const expires_at = leaseEnd();
      await addReservations(
        transaction,
        scopes.map(({ id }) => ({ call_id, scope: id, gateway, usd, expires_at })),
      );
      return undefined;
    });

  // After an outage, a gateway first gives the others time to renew, so that no live reservation is swept.
  let healthySince = 0;
  const renewAndSweep = async () => {
    await db
      .updateTable("budget_reservations")
      .set({ expires_at: leaseEnd() })
      .where("gateway", "=", gateway)
      .execute();
    healthySince = Math.min(healthySince, Date.now());
    if (Date.now() - healthySince < LEASE_MS / 4) return;
    await db.deleteFrom("budget_reservations").where("expires_at", "<", new Date().toISOString()).execute();
  };

  return {
    async reserve(callId, scopes, usd, clock) {
      const refusal = await tryReserve(callId, scopes, usd).catch(() => Promise.reject(storeUnavailable()));
      if (!refusal) return;
      const isExhausted = refusal.spent + usd > refusal.scope.usd;
      if (isExhausted) await onExhausted(refusal.scope, refusal.spent);
      throw budgetExceeded(refusal.scope, refusal.spent, usd, isExhausted, clock);
    },

    async settle(transaction, records) {
      const spend = new Map<string, Tables["daily_spend"]>();
      for (const { event, localTime, pinnedKey: task } of records) {
        if (!event.cost_usd) continue;
        const day = localTime.slice(0, 10);
        const key = `${day} ${event.module} ${task}`;
        spend.set(key, {
          day,
          module: event.module,
          task,
          usd: storableAmount(event.cost_usd) + (spend.get(key)?.usd ?? 0),
        });
      }
      await addSpend(transaction, inKeyOrder(spend));
      const reserved = records.filter((record) => record.hasReservation).map(({ event }) => event.id);
      if (reserved.length > 0)
        await transaction.deleteFrom("budget_reservations").where("call_id", "in", reserved).execute();
    },

    close: repeat(LEASE_MS / 12, renewAndSweep, () => {
      healthySince = Number.POSITIVE_INFINITY;
    }),
  };
}

async function reservedIn(db: Kysely<Tables>, { id }: BudgetScope): Promise<number> {
  const { usd } = await db
    .selectFrom("budget_reservations")
    .select(({ fn }) => fn.sum<number | null>("usd").as("usd"))
    .where("scope", "=", id)
    .executeTakeFirstOrThrow();
  return usd ?? 0;
}

function budgetExceeded(scope: BudgetScope, spent: number, needed: number, isExhausted: boolean, clock: ZonedClock) {
  const { kind, name, usd, per, resetDay } = scope;
  const remedy = isExhausted
    ? `It starts again on ${resetDay}; an operator can raise it in config/gateway.yaml.`
    : "Calls in flight hold the rest, so try again shortly.";
  const message = `The ${kind} "${name}" has spent $${spent} of its $${usd} a ${per}, and this call may cost $${needed.toPrecision(2)}. ${remedy}`;
  const retry_after_s = isExhausted ? Math.max(1, Math.ceil((startOfDay(resetDay, clock) - Date.now()) / 1000)) : 1;
  return new GatewayError("BUDGET_EXCEEDED", message, {
    scope: scope.id,
    limit_usd: usd,
    spent_usd: spent,
    retry_after_s,
    retryable: !isExhausted,
  });
}
