import type { Kysely } from "kysely";
import { LRUCache } from "lru-cache";
import { parseJson, stringifyJson } from "../../platform/json.js";
import { bulkInsert } from "../../platform/store/bulk-insert.js";
import type { Store } from "../../platform/store/store.js";
import type { CallRow, Tables } from "../../platform/store/tables.js";
import { type CallRecord, type CommitStep, INTERRUPTED } from "./event.js";
import { packPrompt } from "./stored-prompt.js";

const COLUMNS: (keyof CallRow)[] = [
  "id",
  "event_type",
  "time",
  "module",
  "task_key",
  "variant",
  "status",
  "error_code",
  "provider",
  "model",
  "input_tokens",
  "output_tokens",
  "cost_usd",
  "latency_ms",
  "event",
  "prompt",
];

/** Each method writes its batch in one transaction, and leaves every call in it with exactly one event. */
export interface BatchWriter {
  /** For this gateway's own calls. `isRetry` says that an earlier commit, whose outcome was lost, may have stored some. */
  write(batch: readonly CallRecord[], isRetry?: boolean): Promise<unknown>;
  /** Leaves out the calls that have an event already, and gives the rest. */
  writeMissing(batch: readonly CallRecord[]): Promise<readonly CallRecord[]>;
}

export function createBatchWriter({ db, dialect }: Store, steps: readonly CommitStep[]): BatchWriter {
  const insertCalls = bulkInsert(dialect, "internalmonologue", COLUMNS, "on conflict (id) do nothing");
  // Unlike a select before the insert, this also waits for another commit of the call that is still in progress.
  const insertMissing = bulkInsert(dialect, "internalmonologue", COLUMNS, "on conflict (id) do nothing returning id");
  const insertTexts = bulkInsert(dialect, "prompt_texts", ["ref", "text"], "on conflict (ref) do nothing");
  const storedRefs = new LRUCache<string, true>({ max: 20_000 });

  async function commit(batch: readonly CallRecord[], mayBeStored: boolean): Promise<readonly CallRecord[]> {
    const texts = new Map<string, string>();
    const rows = batch.map(({ event, prompt }) => toRow(event, prompt ? packPrompt(prompt, texts) : null));
    const newRefs = [...texts.keys()].filter((ref) => !storedRefs.has(ref)).sort();
    const written = await db.transaction().execute(async (transaction) => {
      await insertTexts(
        transaction,
        newRefs.map((ref) => ({ ref, text: JSON.stringify(texts.get(ref)) })),
      );
      let fresh = batch;
      let withdrawn: CallRecord[] = [];
      if (mayBeStored) {
        const ids = new Set((await insertMissing(transaction, rows)).map(({ id }) => id));
        withdrawn = await withdrawInterrupted(
          transaction,
          batch.filter(({ event, isNoted }) => isNoted && !ids.has(event.id)),
        );
        const replaced = new Set(withdrawn.map(({ event }) => event.id));
        await insertCalls(
          transaction,
          rows.filter(({ id }) => replaced.has(id)),
        );
        fresh = batch.filter(({ event }) => ids.has(event.id) || replaced.has(event.id));
      } else {
        await insertCalls(transaction, rows);
      }
      for (const step of steps) await step(transaction, fresh, withdrawn);
      return fresh;
    });
    for (const ref of newRefs) storedRefs.set(ref, true);
    return written;
  }

  return {
    write: (batch, isRetry) => commit(batch, isRetry || batch.some(({ isNoted }) => isNoted)),
    writeMissing: (batch) => commit(batch, true),
  };
}

/** A gateway that was frozen, or cut off from the store, is taken for dead. What it logs on its return is the truth. */
async function withdrawInterrupted(transaction: Kysely<Tables>, records: readonly CallRecord[]): Promise<CallRecord[]> {
  const withdrawn: CallRecord[] = [];
  for (const record of records) {
    const row = await transaction
      .deleteFrom("internalmonologue")
      .where("id", "=", record.event.id)
      .where("error_code", "=", INTERRUPTED)
      .returning("event")
      .executeTakeFirst();
    if (row) withdrawn.push({ ...record, event: parseJson(row.event) as CallRecord["event"] });
  }
  return withdrawn;
}

function toRow(event: CallRecord["event"], prompt: string | null): CallRow {
  return {
    id: event.id,
    event_type: event.event_type,
    time: event.time,
    module: event.module,
    task_key: event.task_key,
    variant: event.variant && storableText(event.variant),
    status: event.status,
    error_code: event.error_code,
    provider: event.provider && storableText(event.provider),
    model: event.model && storableText(event.model),
    input_tokens: storableCount(event.usage.input_tokens),
    output_tokens: storableCount(event.usage.output_tokens),
    cost_usd: event.cost_usd === null ? null : storableAmount(event.cost_usd),
    latency_ms: storableAmount(event.latency_ms),
    event: storableJson(event),
    prompt,
  };
}

// One value that a column would reject must not fail its whole batch. The JSON column keeps the original.

/** A model can nest JSON too deeply to be written again. The event's text still holds it. */
function storableJson(event: CallRecord["event"]): string {
  try {
    return stringifyJson(event);
  } catch {
    return JSON.stringify({ ...event, output: null });
  }
}

export function storableText(text: string): string {
  return text.slice(0, 200).replace(/[\p{Cc}\p{Cs}]/gu, "\uFFFD");
}

export function storableAmount(amount: number): number {
  return amount > 1e-30 ? Math.min(amount, 1e12) : 0;
}

export function storableCount(count: number): number {
  return Math.round(storableAmount(count));
}
