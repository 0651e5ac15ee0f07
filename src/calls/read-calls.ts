import { z } from "zod";
import { addDays, startOfDay, type ZonedClock } from "../config/zoned-clock.js";
import { printableName } from "../parse-input.js";
import type { Store } from "../storage/store.js";
import { CALL_STATUSES, type CallEvent, eventSchema, idPrefixAt } from "./event.js";
import { sentPromptSchema, unpackPrompt } from "./stored-prompt.js";

const CALL_ID = /^[0-9a-f-]{36}$/;

const moment = z
  .string()
  .refine((text) => z.iso.date().safeParse(text).success || z.iso.datetime({ offset: true }).safeParse(text).success, {
    error: "expected a date such as 2030-01-31 or a time such as 2030-01-31T09:00:00Z",
  });

export const callFilterSchema = z.strictObject({
  task_key: printableName.optional(),
  module: printableName.optional(),
  status: z.enum(CALL_STATUSES).optional(),
  model: printableName.optional(),
  from: moment.optional().describe("A time, or a day in the configured zone."),
  to: moment.optional().describe("A time, or a day in the configured zone. Included."),
  limit: z.coerce.number().int().min(1).max(1000).default(50),
  cursor: z.string().regex(CALL_ID, "expected the next_cursor of an earlier page").optional(),
});

export const callPageSchema = z.object({ calls: z.array(eventSchema), next_cursor: z.string().nullable() });
export const callDetailSchema = eventSchema.extend({ prompt: sentPromptSchema.nullable() });

export type CallFilter = z.output<typeof callFilterSchema>;
export type CallDetail = z.output<typeof callDetailSchema>;

/** Newest first. Each filter has an index that ends in the id, and ids sort by time. */
export async function listCalls(
  { db }: Store,
  filter: CallFilter,
  clock: ZonedClock,
): Promise<z.output<typeof callPageSchema>> {
  let query = db
    .selectFrom("internalmonologue")
    .select("event")
    .orderBy("id", "desc")
    .limit(filter.limit + 1);
  for (const column of ["task_key", "module", "status", "model"] as const) {
    const value = filter[column];
    if (value !== undefined) query = query.where(column, "=", value);
  }
  if (filter.from) query = query.where("id", ">=", idPrefixAt(spanOf(filter.from, clock).start));
  if (filter.to) query = query.where("id", "<", idPrefixAt(spanOf(filter.to, clock).end));
  if (filter.cursor) query = query.where("id", "<", filter.cursor);
  const rows = await query.execute();
  const calls = rows.slice(0, filter.limit).map(({ event }): CallEvent => JSON.parse(event));
  return { calls, next_cursor: rows.length > filter.limit ? (calls.at(-1)?.id ?? null) : null };
}

/** Every call that the filter matches, a page at a time. Its `limit` is the size of a page. */
export async function* eachCallPage(store: Store, filter: CallFilter, clock: ZonedClock): AsyncGenerator<CallEvent[]> {
  let { cursor } = filter;
  do {
    const page = await listCalls(store, { ...filter, cursor }, clock);
    yield page.calls;
    cursor = page.next_cursor ?? undefined;
    await new Promise(setImmediate);
  } while (cursor);
}

export async function readCall(store: Store, id: string): Promise<CallDetail | undefined> {
  if (!CALL_ID.test(id)) return undefined;
  const row = await store.db
    .selectFrom("internalmonologue")
    .select(["event", "prompt"])
    .where("id", "=", id)
    .executeTakeFirst();
  return (
    row && { ...JSON.parse(row.event), prompt: row.prompt === null ? null : await unpackPrompt(store, row.prompt) }
  );
}

function spanOf(moment: string, clock: ZonedClock): { start: number; end: number } {
  if (moment.includes("T")) return { start: Date.parse(moment), end: Date.parse(moment) + 1 };
  return { start: startOfDay(moment, clock), end: startOfDay(addDays(moment, 1), clock) };
}
