import { type Kysely, sql } from "kysely";
import type { BudgetScope } from "../../platform/config/gateway-config.js";
import { repeat } from "../../platform/scheduling.js";
import { addOnConflict, bulkInsert } from "../../platform/store/bulk-insert.js";
import type { Store } from "../../platform/store/store.js";
import type { Tables } from "../../platform/store/tables.js";
import { type CallEvent, INTERRUPTED } from "../calls/event.js";
import { distinctScopes, periodOf, spentIn } from "./budget-scopes.js";

/** A gateway renews its reservations while it runs, so those of one that crashed expire within this time. */
const LEASE_MS = 60_000;
const IDS_PER_RENEWAL = 1000;

export interface ReservationRequest {
  callId: string;
  scopes: readonly BudgetScope[];
  usd: number;
}

export interface Shortfall {
  scope: BudgetScope;
  spent: number;
}

export type AddSpend = (transaction: Kysely<Tables>, amounts: readonly Tables["daily_spend"][]) => Promise<void>;

export interface Reservations {
  /** Takes the requests in order, each in all of its scopes or in none. Gives those that did not fit. */
  add(
    transaction: Kysely<Tables>,
    requests: readonly ReservationRequest[],
  ): Promise<Map<ReservationRequest, Shortfall>>;
  release(transaction: Kysely<Tables>, events: readonly CallEvent[]): Promise<void>;
  close(): Promise<void>;
}

export function createReservations({ db, dialect }: Store, addSpend: AddSpend): Reservations {
  const onConflict = addOnConflict("budget_reservations", ["call_id", "scope"], ["usd"]);
  const insert = bulkInsert(
    dialect,
    "budget_reservations",
    ["call_id", "scope", "usd", "expires_at", "day"],
    onConflict,
  );
  const leaseEnd = () => new Date(Date.now() + LEASE_MS).toISOString();
  // Only running calls are renewed, so a row whose commit came late, after its call had failed, expires too.
  const held = new Set<string>();
  // Skipping rows that a call is settling keeps renewal and sweeping from deadlocking with the call log.
  const unlocked = db
    .selectFrom("budget_reservations")
    .select("call_id")
    .$if(dialect === "postgres", (query) => query.forUpdate().skipLocked());

  // After an outage, a gateway first gives the others time to renew, so that no live reservation is swept.
  let healthySince = 0;
  const renewAndSweep = async () => {
    const ids = [...held];
    for (let start = 0; start < ids.length; start += IDS_PER_RENEWAL) {
      const own = unlocked.where("call_id", "in", ids.slice(start, start + IDS_PER_RENEWAL));
      await db.updateTable("budget_reservations").set({ expires_at: leaseEnd() }).where("call_id", "in", own).execute();
    }
    // That of a noted call stays until the call is logged as interrupted, which settles it.
    const expired = unlocked
      .where("expires_at", "<", new Date().toISOString())
      .where("call_id", "not in", db.selectFrom("running_calls").select("call_id"));
    const anyExpired = await expired.limit(1).executeTakeFirst();
    healthySince = Math.min(healthySince, Date.now());
    if (!anyExpired || Date.now() - healthySince < LEASE_MS / 4) return;
    await db.transaction().execute((transaction) => forfeit(transaction, expired, () => 0));
  };

  /** The vendor may have billed a dead gateway's call in full, so what its event does not count is spent too. */
  const forfeit = async (
    transaction: Kysely<Tables>,
    callIds: typeof unlocked | string[],
    costOf: (callId: string) => number,
  ) => {
    const rows = await transaction
      .deleteFrom("budget_reservations")
      .where("call_id", "in", callIds)
      .returningAll()
      .execute();
    await addSpend(
      transaction,
      rows.flatMap(({ call_id, scope, usd, day }) =>
        day && usd > costOf(call_id) ? { day, module: "", task: scope, usd: usd - costOf(call_id) } : [],
      ),
    );
  };

  return {
    async add(transaction, requests) {
      const reserved = new Map<string, number>();
      const spent = new Map<string, number>();
      for (const scope of distinctScopes(requests.flatMap(({ scopes }) => scopes))) {
        // The embedded store's transactions already exclude each other.
        if (dialect === "postgres") await sql`select pg_advisory_xact_lock(hashtext(${scope.id}))`.execute(transaction);
        // In this order, a call that settles between the two reads is counted twice and never missed.
        if (!reserved.has(scope.id)) reserved.set(scope.id, await reservedIn(transaction, scope));
        spent.set(periodOf(scope), await spentIn(transaction, scope));
      }
      const shortfalls = new Map<ReservationRequest, Shortfall>();
      const rows = new Map<string, Tables["budget_reservations"]>();
      for (const request of requests) {
        const { callId, scopes, usd } = request;
        const short = scopes
          .map((scope) => ({ scope, spent: spent.get(periodOf(scope)) ?? 0 }))
          .filter(({ scope, spent }) => spent + (reserved.get(scope.id) ?? 0) + usd > scope.usd);
        // A spent budget is reported before one that is only held by other calls, since a retry would not help.
        const shortfall = short.find(({ scope, spent }) => spent + usd > scope.usd) ?? short[0];
        if (shortfall) shortfalls.set(request, shortfall);
        for (const { id, firstDay: day } of shortfall ? [] : scopes) {
          reserved.set(id, (reserved.get(id) ?? 0) + usd);
          const key = `${callId} ${id}`;
          rows.set(key, {
            call_id: callId,
            scope: id,
            usd: usd + (rows.get(key)?.usd ?? 0),
            expires_at: leaseEnd(),
            day,
          });
          held.add(callId);
        }
      }
      await insert(transaction, [...rows.values()]);
      return shortfalls;
    },

    async release(transaction, events) {
      const interrupted = events.filter(({ error_code }) => error_code === INTERRUPTED);
      const costs = new Map(interrupted.map(({ id, cost_usd }) => [id, cost_usd ?? 0]));
      if (costs.size > 0) await forfeit(transaction, [...costs.keys()], (id) => costs.get(id) ?? 0);
      const callIds = events.map(({ id }) => id);
      for (const id of callIds) held.delete(id);
      await transaction.deleteFrom("budget_reservations").where("call_id", "in", callIds).execute();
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
