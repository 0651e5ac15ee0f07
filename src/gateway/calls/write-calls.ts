import { LRUCache } from "lru-cache";
import { stringifyJson } from "../../platform/json.js";
import { bulkInsert } from "../../platform/store/bulk-insert.js";
import type { Store } from "../../platform/store/store.js";
import type { CallRow } from "../../platform/store/tables.js";
import type { CallRecord, CommitStep } from "./event.js";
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

/** Writes a batch in one transaction. Writing it again, when a commit's outcome was lost, adds nothing. */
export function createBatchWriter({ db, dialect }: Store, steps: readonly CommitStep[]) {
  const insertCalls = bulkInsert(dialect, "internalmonologue", COLUMNS, "on conflict (id) do nothing");
  // For a retry. Unlike a select before the insert, this also waits for an earlier commit that is still in progress.
  const insertMissing = bulkInsert(dialect, "internalmonologue", COLUMNS, "on conflict (id) do nothing returning id");
  const insertTexts = bulkInsert(dialect, "prompt_texts", ["ref", "text"], "on conflict (ref) do nothing");
  const storedRefs = new LRUCache<string, true>({ max: 20_000 });

  return async (batch: readonly CallRecord[], mayBeStored: boolean): Promise<void> => {
    const texts = new Map<string, string>();
    const rows = batch.map(({ event, prompt }) => toRow(event, prompt ? packPrompt(prompt, texts) : null));
    const newRefs = [...texts.keys()].filter((ref) => !storedRefs.has(ref)).sort();
    await db.transaction().execute(async (transaction) => {
      await insertTexts(
        transaction,
        newRefs.map((ref) => ({ ref, text: JSON.stringify(texts.get(ref)) })),
      );
      const added = await (mayBeStored ? insertMissing : insertCalls)(transaction, rows);
      const addedIds = new Set(added.map(({ id }) => id));
      const fresh = mayBeStored ? batch.filter(({ event }) => addedIds.has(event.id)) : batch;
      for (const step of steps) await step(transaction, fresh);
    });
    for (const ref of newRefs) storedRefs.set(ref, true);
  };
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
