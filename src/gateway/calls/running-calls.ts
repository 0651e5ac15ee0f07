import { randomUUID } from "node:crypto";
import { parseJson, stringifyJson } from "../../platform/json.js";
import { repeat } from "../../platform/scheduling.js";
import { bulkInsert } from "../../platform/store/bulk-insert.js";
import type { Store } from "../../platform/store/store.js";
import type { CallEvent, CallRecord } from "./event.js";
import { loggedPartOf } from "./stored-prompt.js";
import type { BatchWriter } from "./write-calls.js";

/** Together these put a call's note in the store before a vendor has had it for a second. */
const NOTE_AFTER_MS = 600;
const NOTE_EVERY_MS = 150;
const HEARTBEAT_MS = 2000;
/**
 * A gateway is taken for dead once another has committed this many heartbeats without seeing one of its own. Counting
 * beats needs no clocks to agree, and time during which the store takes no writes does not count against anyone.
 */
export const MISSED_BEATS = 15;
const NOTES_PER_QUERY = 64;
const DAY_MS = 86_400_000;

export interface RunningCall {
  /** When its first request went to a vendor, by `performance.now()`. */
  readonly since: number;
  /** Set by each request to a vendor, and cleared when the call is noted. */
  hasChanged: boolean;
  /** True once a note of it may be in the store. */
  isNoted: boolean;
  /** Gives what should be logged if the gateway died now. The call takes it away when it ends. */
  describe: (() => CallRecord) | undefined;
}

/**
 * Keeps a note in the store of each call that lasts, and turns the notes of a gateway that has died into events. A call
 * that ends sooner touches only a list in memory.
 */
export interface RunningCalls {
  add(call: RunningCall): void;
  /** Shows that this gateway is alive, and logs the calls of any that is not. It runs by itself, every two seconds. */
  heartbeat(): Promise<void>;
  close(): Promise<void>;
}

export function createRunningCalls(
  { db, dialect }: Store,
  writer: BatchWriter,
  onInterrupted: (event: CallEvent) => void,
): RunningCalls {
  const self = randomUUID();
  // A Set that calls joined and left would keep them from the young-generation collector, through its outgrown tables.
  let running: RunningCall[] = [];
  const onConflict = "on conflict (call_id) do update set record = excluded.record";
  const upsert = bulkInsert(dialect, "running_calls", ["call_id", "gateway", "record"], onConflict);
  let others = new Map<string, { time: string | null; missed: number }>();
  let hasWritten = false;

  /** A few at a time, so that a burst of long prompts holds up neither the event loop nor the commits. */
  async function writeNotes(): Promise<void> {
    const latest = performance.now() - NOTE_AFTER_MS;
    running = running.filter(({ describe }) => describe);
    const due = running.filter(({ hasChanged, since }) => hasChanged && since <= latest);
    while (due.length > 0) {
      const calls = due.splice(0, NOTES_PER_QUERY);
      const rows = calls.flatMap((call) => {
        if (!call.describe) return [];
        call.hasChanged = false;
        call.isNoted = true;
        const { prompt, ...record } = call.describe();
        const json = stringifyJson({ ...record, prompt: prompt && loggedPartOf(prompt) });
        return { call_id: record.event.id, gateway: self, record: json };
      });
      hasWritten = true;
      await upsert(db, rows).catch((error) => {
        for (const call of calls) call.hasChanged = true;
        throw error;
      });
    }
  }

  /** A note goes only when its call has an event, so that no order of failures can leave a call with neither. */
  async function deleteLoggedNotes(): Promise<void> {
    const event = db.selectFrom("internalmonologue").select("id");
    const logged = db
      .selectFrom("running_calls as note")
      .select("call_id")
      .where(({ exists, ref }) => exists(event.where("id", "=", ref("note.call_id"))))
      // Gateways that do this together must not deadlock.
      .$if(dialect === "postgres", (query) => query.forUpdate().skipLocked());
    await db.deleteFrom("running_calls").where("call_id", "in", logged).execute();
  }

  async function logCallsOf(gateway: string): Promise<void> {
    const notes = db.selectFrom("running_calls").where("gateway", "=", gateway).orderBy("call_id");
    for (let after = ""; ; ) {
      const page = await notes
        .select(["call_id", "record"])
        .where("call_id", ">", after)
        .limit(NOTES_PER_QUERY)
        .execute();
      const last = page.at(-1);
      if (!last) return;
      const added = await writer.writeMissing(page.map(({ record }) => parseJson(record) as CallRecord));
      for (const { event } of added) onInterrupted(event);
      after = last.call_id;
    }
  }

  async function heartbeat(): Promise<void> {
    const owners = await db
      .selectFrom("running_calls")
      .leftJoin("heartbeats", "heartbeats.gateway", "running_calls.gateway")
      .select(["running_calls.gateway", "time"])
      .distinct()
      .execute();
    // A gateway with only quick calls, or none, writes nothing.
    if (owners.length === 0) return others.clear();
    const beat = { gateway: self, time: new Date().toISOString() };
    hasWritten = true;
    await db
      .insertInto("heartbeats")
      .values(beat)
      .onConflict((conflict) => conflict.column("gateway").doUpdateSet(beat))
      .execute();
    others = new Map(
      owners.map(({ gateway, time }) => {
        const seen = others.get(gateway);
        return [gateway, { time, missed: seen?.time === time ? seen.missed + 1 : 0 }];
      }),
    );
    others.delete(self);
    for (const [gateway, { missed }] of others) if (missed >= MISSED_BEATS) await logCallsOf(gateway);
    await deleteLoggedNotes();
  }

  // Both try again, and the call log reports a store that cannot be written.
  const ignore = () => undefined;
  const stops = [repeat(NOTE_EVERY_MS, writeNotes, ignore), repeat(HEARTBEAT_MS, heartbeat, ignore)];

  return {
    add: (call) => running.push(call),
    heartbeat,
    async close() {
      await Promise.all(stops.map((stop) => stop()));
      if (!hasWritten) return;
      const yesterday = new Date(Date.now() - DAY_MS).toISOString();
      const ended = db
        .deleteFrom("heartbeats")
        .where((where) => where("gateway", "=", self).or("time", "<", yesterday));
      await Promise.all([deleteLoggedNotes(), ended.execute()]).catch(ignore);
    },
  };
}
