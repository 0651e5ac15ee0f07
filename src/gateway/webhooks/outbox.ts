import type { Kysely } from "kysely";
import type { Webhook } from "../../platform/config/gateway-config.js";
import { stringifyJson } from "../../platform/json.js";
import { sha256 } from "../../platform/sha256.js";
import { bulkInsert } from "../../platform/store/bulk-insert.js";
import type { Store } from "../../platform/store/store.js";
import type { Tables } from "../../platform/store/tables.js";
import type { CommitStep } from "../calls/event.js";
import { type CallEvent, newCallId, withoutContent } from "../calls/event.js";
import type { BudgetEvent } from "../limits/budget-alerts.js";
import type { Reload } from "../snapshot/live-snapshot.js";

const ROWS_PER_BATCH = 200;
const BATCHES_PER_RUN = 10;
const MIN_REQUEUE_MS = 30_000;
const MAX_REQUEUE_MS = 60 * 60_000;

type ReloadEvent = { event_type: "RELOAD"; time: string; snapshot: string; release: string | null } & (
  | { outcome: "ok"; changed: string[] }
  | { outcome: "failed"; cause: string }
);

export function toReloadEvent(reload: Reload): ReloadEvent {
  const { id: snapshot, release } = reload.snapshot;
  const event = { event_type: "RELOAD", time: new Date().toISOString(), snapshot, release } as const;
  if (reload.outcome === "ok") return { ...event, outcome: "ok", changed: reload.changed };
  return { ...event, outcome: "failed", cause: reload.failure.message };
}

/** Events are written here in the transaction that records what happened, so both are committed or neither is. */
export interface Outbox {
  add(db: Kysely<Tables>, events: readonly (CallEvent | BudgetEvent | ReloadEvent)[]): Promise<void>;
  addCalls: CommitStep;
}

export function createOutbox({ dialect }: Store, configured: () => readonly Webhook[]): Outbox {
  const insert = bulkInsert(dialect, "webhook_outbox", ["id", "webhook", "body", "created_at", "offer_at"], "");
  const add: Outbox["add"] = async (db, events) => {
    const now = new Date().toISOString();
    const rows = configured().flatMap(({ url, events: wanted }) => {
      const shared = { webhook: sha256(url), created_at: now, offer_at: now };
      const due = events.filter(({ event_type }) => wanted.includes(event_type));
      return due.map((event) => ({ ...shared, id: `evt_${newCallId()}`, body: stringifyJson(event) }));
    });
    await insert(db, rows);
  };
  return {
    add,
    async addCalls(transaction, records) {
      if (configured().length > 0)
        await add(
          transaction,
          records.map(({ event }) => withoutContent(event)),
        );
    },
  };
}

/** Hands new rows to the queue, and old ones again in case Redis has lost them. The queue ignores an id that it holds. */
export async function relayOutbox({ db }: Store, enqueue: (ids: readonly string[]) => Promise<unknown>): Promise<void> {
  for (let batch = 0; batch < BATCHES_PER_RUN; batch++) {
    const rows = await db
      .selectFrom("webhook_outbox")
      .select(["id", "created_at"])
      .where("offer_at", "<=", new Date().toISOString())
      .orderBy("offer_at")
      .limit(ROWS_PER_BATCH)
      .execute();
    if (rows.length === 0) return;
    const ids = rows.map(({ id }) => id);
    await enqueue(ids);
    const ageMs = Date.now() - Math.max(...rows.map(({ created_at }) => Date.parse(created_at)));
    const requeueAt = new Date(Date.now() + Math.min(Math.max(ageMs, MIN_REQUEUE_MS), MAX_REQUEUE_MS));
    await db.updateTable("webhook_outbox").set({ offer_at: requeueAt.toISOString() }).where("id", "in", ids).execute();
    if (rows.length < ROWS_PER_BATCH) return;
  }
}
