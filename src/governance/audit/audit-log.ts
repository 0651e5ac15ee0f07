import type { Transaction } from "kysely";
import { z } from "zod";
import { authorize, may, type Resource } from "../../gateway/auth/authorize.js";
import type { Caller } from "../../gateway/auth/caller.js";
import type { SwitchListener } from "../../gateway/prompts/switches.js";
import { isObject, tryParseJson } from "../../platform/json.js";
import { sha256 } from "../../platform/sha256.js";
import type { Store } from "../../platform/store/store.js";
import type { AuditRow, Tables } from "../../platform/store/tables.js";

/** The setting that holds `seq:hash` of the last entry, so that a log cut short no longer matches it. */
const HEAD = "audit_head";
const EMPTY_HEAD = `0:${"0".repeat(64)}`;
const PAGE_SIZE = 1000;

const auditEntrySchema = z.object({
  seq: z.number(),
  time: z.string(),
  action: z.string(),
  actor: z.string(),
  details: z.record(z.string(), z.unknown()),
  hash: z.string(),
});

export type AuditEntry = z.output<typeof auditEntrySchema>;

interface AuditEvent {
  action: string;
  actor: string;
  details: object;
}

export interface AuditCheck {
  entries: number;
  /** `seq:hash` of the last sound entry. */
  head: string;
  fault: string | null;
}

export async function appendAudit(store: Store, event: AuditEvent): Promise<void> {
  await audited(store, async () => event);
}

export function auditSwitches(store: Store): SwitchListener {
  return ({ by, disabled, ...details }) =>
    appendAudit(store, { action: disabled ? "task_disabled" : "task_enabled", actor: by, details });
}

/** Makes a change and its entry together or not at all. Across every gateway, one such change runs at a time. */
export function audited(
  { db }: Store,
  change: (transaction: Transaction<Tables>) => Promise<AuditEvent>,
): Promise<void> {
  return db.transaction().execute(async (transaction) => {
    // This write changes nothing. It locks the head's row until the commit.
    const { value: head } = await transaction
      .insertInto("settings")
      .values({ name: HEAD, value: EMPTY_HEAD })
      .onConflict((conflict) => conflict.column("name").doUpdateSet({ name: HEAD }))
      .returning("value")
      .executeTakeFirstOrThrow();
    const { action, actor, details } = await change(transaction);
    const row = {
      seq: seqOf(head) + 1,
      time: new Date().toISOString(),
      action,
      actor,
      details: JSON.stringify(details),
    };
    const hash = hashEntry(head, row);
    await transaction
      .insertInto("audit_log")
      .values({ ...row, hash })
      .execute();
    await transaction
      .updateTable("settings")
      .set({ value: `${row.seq}:${hash}` })
      .where("name", "=", HEAD)
      .execute();
  });
}

/**
 * The entries that the caller may read, newest first. For an entry about one task, the caller needs that task. Any
 * other entry may concern all of them, so it needs `library`.
 */
export async function listAudit(
  { db }: Store,
  caller: Caller,
  { before, limit = 50, library = { task: "*" } }: { before?: number; limit?: number; library?: Resource } = {},
): Promise<AuditEntry[]> {
  authorize(caller, "read_drafts");
  const isReadable = ({ details: { task } }: AuditEntry) =>
    may(caller, "read_drafts", typeof task === "string" ? { task } : library);
  const entries: AuditEntry[] = [];
  for (let next = before ?? Number.MAX_SAFE_INTEGER; next > 1 && entries.length < limit; ) {
    const rows = await db
      .selectFrom("audit_log")
      .selectAll()
      .where("seq", "<", next)
      .orderBy("seq", "desc")
      .limit(limit)
      .execute();
    entries.push(...rows.map(toEntry).filter(isReadable));
    next = rows.at(-1)?.seq ?? 0;
    // The embedded store reads on the thread that serves calls, so they get a turn between pages.
    await new Promise(setImmediate);
  }
  return entries.slice(0, limit);
}

export async function latestAudit({ db }: Store, action: string): Promise<AuditEntry | undefined> {
  const row = await db
    .selectFrom("audit_log")
    .selectAll()
    .where("action", "=", action)
    .orderBy("seq", "desc")
    .limit(1)
    .executeTakeFirst();
  return row && toEntry(row);
}

function toEntry(row: AuditRow): AuditEntry {
  const details = tryParseJson(row.details);
  return { ...row, details: isObject(details) ? details : {} };
}

/** `keptHead` is the head of an earlier check. It exposes even a log that was rewritten with fresh hashes. */
export async function verifyAudit({ db }: Store, keptHead?: string): Promise<AuditCheck> {
  const readHead = async () =>
    (await db.selectFrom("settings").select("value").where("name", "=", HEAD).executeTakeFirst())?.value ?? EMPTY_HEAD;
  // Gateways may append meanwhile, so the log must pass through this head and end no later than the head then.
  const anchors = [await readHead(), ...(keptHead ? [keptHead] : [])];
  let head = EMPTY_HEAD;
  const result = (fault: string | null) => ({ entries: seqOf(head), head, fault });

  for (let isDone = false; !isDone; ) {
    const rows = await db
      .selectFrom("audit_log")
      .selectAll()
      .where("seq", ">", seqOf(head))
      .orderBy("seq")
      .limit(PAGE_SIZE)
      .execute();
    for (const row of rows) {
      if (row.seq !== seqOf(head) + 1) return result(`Entry ${seqOf(head) + 1} is missing.`);
      if (row.hash !== hashEntry(head, row)) return result(`Entry ${row.seq} has been altered.`);
      if (anchors.some((anchor) => seqOf(anchor) === row.seq && anchor !== `${row.seq}:${row.hash}`))
        return result(`The log has been rewritten at or before entry ${row.seq}.`);
      head = `${row.seq}:${row.hash}`;
    }
    isDone = rows.length < PAGE_SIZE;
  }
  const expected = Math.max(...anchors.map(seqOf));
  if (seqOf(head) < expected)
    return result(`The log has been cut short: it had ${expected} entries and has ${seqOf(head)}.`);
  return result(seqOf(head) > seqOf(await readHead()) ? "The log goes on past its recorded end." : null);
}

function hashEntry(previousHead: string, { seq, time, action, actor, details }: Omit<AuditRow, "hash">): string {
  return sha256(JSON.stringify([previousHead, seq, time, action, actor, details]));
}

function seqOf(head: string): number {
  return Number.parseInt(head, 10);
}
