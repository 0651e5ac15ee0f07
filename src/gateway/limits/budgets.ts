import type { BudgetScope } from "../../platform/config/gateway-config.js";
import { startOfDay, type ZonedClock } from "../../platform/config/zoned-clock.js";
import { GatewayError } from "../../platform/errors.js";
import { formatUsd } from "../../platform/format.js";
import { addOnConflict, bulkInsert, inKeyOrder } from "../../platform/store/bulk-insert.js";
import type { Store } from "../../platform/store/store.js";
import type { Tables } from "../../platform/store/tables.js";
import { type CommitStep, signed } from "../calls/event.js";
import { storableAmount } from "../calls/write-calls.js";
import { announceThresholds, type OnBudgetEvent } from "./budget-alerts.js";
import { distinctScopes, periodOf, spentIn } from "./budget-scopes.js";
import { type AddSpend, createReservations, type ReservationRequest, type Shortfall } from "./reservations.js";

const MAX_BATCH = 256;
const SPEND_KEYS = ["day", "module", "task"] as const;

export interface Budgets {
  /** Adds to a call's reservation in every scope, or in none and throws BUDGET_EXCEEDED. */
  reserve(callId: string, scopes: readonly BudgetScope[], usd: number, clock: ZonedClock): Promise<void>;
  /** Swaps reservations for real costs, in the transaction that records the calls. */
  settle: CommitStep;
  close(): Promise<void>;
}

interface Waiting extends ReservationRequest {
  resolve(shortfall: Shortfall | undefined): void;
  reject(error: unknown): void;
}

export function createBudgets(store: Store, onEvent: OnBudgetEvent): Budgets {
  const onConflict = addOnConflict("daily_spend", SPEND_KEYS, ["usd"]);
  const upsert = bulkInsert(store.dialect, "daily_spend", [...SPEND_KEYS, "usd"], onConflict);
  const addSpend: AddSpend = async (transaction, amounts) => {
    const totals = new Map<string, Tables["daily_spend"]>();
    for (const amount of amounts) {
      const key = `${amount.day} ${amount.module} ${amount.task}`;
      const total = totals.get(key);
      if (total) total.usd += amount.usd;
      else totals.set(key, { ...amount });
    }
    await upsert(transaction, inKeyOrder(totals));
  };
  const reservations = createReservations(store, addSpend);
  const waiting: Waiting[] = [];
  let isReserving = false;

  const reserveAll = (requests: readonly ReservationRequest[]) =>
    store.db.transaction().execute(async (transaction) => {
      const shortfalls = await reservations.add(transaction, requests);
      const exhausted = [...shortfalls].filter(([{ usd }, shortfall]) => causeOf(shortfall, usd) === "spent");
      for (const shortfall of inKeyOrder(new Map(exhausted.map(([, each]) => [periodOf(each.scope), each])))) {
        await announceThresholds(transaction, { ...shortfall, hasRefused: true }, onEvent);
      }
      return shortfalls;
    });

  // Waiting requests share a transaction. One each would fill the pool with waits for a lock, and starve the call log.
  const reserveWaiting = async () => {
    isReserving = true;
    await new Promise(setImmediate);
    while (waiting.length > 0) {
      const batch = waiting.splice(0, MAX_BATCH);
      try {
        const shortfalls = await reserveAll(batch);
        for (const request of batch) request.resolve(shortfalls.get(request));
      } catch (error) {
        for (const { reject } of [...batch, ...waiting.splice(0)]) reject(error);
      }
    }
    isReserving = false;
  };

  return {
    async reserve(callId, scopes, usd, clock) {
      const shortfall = await new Promise<Shortfall | undefined>((resolve, reject) => {
        waiting.push({ callId, scopes, usd, resolve, reject });
        if (!isReserving) void reserveWaiting();
      });
      if (shortfall) throw budgetExceeded(shortfall, usd, clock);
    },

    async settle(transaction, records, withdrawn) {
      const costs = [...signed(records, withdrawn)].flatMap(([{ event, localTime, pinnedKey: task }, sign]) =>
        event.cost_usd
          ? { day: localTime.slice(0, 10), module: event.module, task, usd: sign * storableAmount(event.cost_usd) }
          : [],
      );
      await addSpend(transaction, costs);

      const budgeted = records.filter(({ budgets }) => budgets.length > 0);
      if (budgeted.length === 0) return;
      await reservations.release(
        transaction,
        budgeted.map(({ event }) => event),
      );
      for (const scope of distinctScopes(budgeted.flatMap(({ event, budgets }) => (event.cost_usd ? budgets : [])))) {
        const spent = await spentIn(transaction, scope);
        await announceThresholds(transaction, { scope, spent, hasRefused: false }, onEvent);
      }
    },

    close: reservations.close,
  };
}

function causeOf({ scope, spent }: Shortfall, needed: number): "busy" | "spent" | "too large" {
  if (spent + needed <= scope.usd) return "busy";
  return needed > scope.usd && spent < scope.usd ? "too large" : "spent";
}

function budgetExceeded(shortfall: Shortfall, needed: number, clock: ZonedClock): GatewayError {
  const { scope, spent } = shortfall;
  const { kind, name, usd, per, resetDay } = scope;
  const cause = causeOf(shortfall, needed);
  const remedy = {
    busy: "Calls in flight hold the rest, so try again shortly.",
    spent: `It starts again on ${resetDay}; an operator can raise it in config/gateway.yaml.`,
    "too large": "Send less, lower the task's max_tokens, or have an operator raise it in config/gateway.yaml.",
  }[cause];
  const message = `The ${kind} "${name}" has spent ${formatUsd(spent)} of its ${formatUsd(usd)} a ${per}, and this call may cost ${formatUsd(needed)}. ${remedy}`;
  const retry_after_s =
    cause === "busy" ? 1 : Math.max(1, Math.ceil((startOfDay(resetDay, clock) - Date.now()) / 1000));
  const details = { scope: scope.id, limit_usd: usd, spent_usd: spent, retry_after_s, retryable: cause === "busy" };
  return new GatewayError("BUDGET_EXCEEDED", message, details);
}
