import { z } from "zod";
import { addDays, startOfDay, type ZonedClock } from "../../platform/config/zoned-clock.js";
import { parseJson } from "../../platform/json.js";
import { printableName } from "../../platform/parse-input.js";
import type { Store } from "../../platform/store/store.js";
import { authorize, may } from "../auth/authorize.js";
import type { Caller } from "../auth/caller.js";
import { CALL_STATUSES, type CallEvent, eventSchema, idPrefixAt, pinnedKeyOf } from "./event.js";
import { findCallIds, type IdRange } from "./find-calls.js";
import { readableRows } from "./readable-rows.js";
import { sentPromptSchema, unpackPrompt } from "./stored-prompt.js";

const EVENTS_PER_READ = 200;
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

/** The calls that match and that the caller may read, newest first. */
export async function listCalls(
  store: Store,
  caller: Caller,
  filter: CallFilter,
  clock: ZonedClock,
): Promise<z.output<typeof callPageSchema>> {
  authorize(caller, "read_calls", { owner: filter.module });
  const readable = readableRows(caller, { widensMinors: true });
  const match = { ...filter, module: readable.module ?? filter.module };
  const range = idRangeOf(filter, clock);
  // One more than a page, to learn whether there is a next.
  const wanted = filter.limit + 1;
  const found: CallEvent[] = [];
  while (found.length < wanted) {
    const ids = await findCallIds(store, match, range, wanted, readable.filter);
    found.push(...(await readEvents(store, ids)).filter((call) => mayReadCall(caller, call)));
    if (ids.length < wanted) break;
    range.before = ids.at(-1);
  }
  const calls = found.slice(0, filter.limit);
  return { calls, next_cursor: found.length > filter.limit ? (calls.at(-1)?.id ?? null) : null };
}

export function mayReadCall(caller: Caller, call: CallEvent): boolean {
  return may(caller, "read_calls", { owner: call.module, task: pinnedKeyOf(call) });
}

/** Newest first. They are read a few at a time, so that parsing them holds up no call. */
export async function readEvents({ db }: Store, ids: readonly string[]): Promise<CallEvent[]> {
  const events: CallEvent[] = [];
  for (let start = 0; start < ids.length; start += EVENTS_PER_READ) {
    const rows = await db
      .selectFrom("internalmonologue")
      .select("event")
      .where("id", "in", ids.slice(start, start + EVENTS_PER_READ))
      .orderBy("id", "desc")
      .execute();
    for (const { event } of rows) events.push(parseJson(event) as CallEvent);
  }
  return events;
}

/** Every call that the filter matches, a page at a time. Its `limit` is the size of a page. */
export async function* eachCallPage(
  store: Store,
  caller: Caller,
  filter: CallFilter,
  clock: ZonedClock,
): AsyncGenerator<CallEvent[]> {
  let { cursor } = filter;
  do {
    const page = await listCalls(store, caller, { ...filter, cursor }, clock);
    yield page.calls;
    cursor = page.next_cursor ?? undefined;
  } while (cursor);
}

/** A call that the caller may not read is reported like one that does not exist. */
export async function readCall(store: Store, caller: Caller, id: string): Promise<CallDetail | undefined> {
  if (!CALL_ID.test(id)) return undefined;
  const row = await store.db
    .selectFrom("internalmonologue")
    .select(["event", "prompt"])
    .where("id", "=", id)
    .executeTakeFirst();
  if (!row) return undefined;
  const event = parseJson(row.event) as CallEvent;
  if (!mayReadCall(caller, event)) return undefined;
  return { ...event, prompt: row.prompt === null ? null : await unpackPrompt(store, row.prompt) };
}

function idRangeOf({ from, to, cursor }: CallFilter, clock: ZonedClock): IdRange {
  const end = to && idPrefixAt(spanOf(to, clock).end);
  return {
    from: from && idPrefixAt(spanOf(from, clock).start),
    before: end && cursor ? (cursor < end ? cursor : end) : (cursor ?? end),
  };
}

function spanOf(moment: string, clock: ZonedClock): { start: number; end: number } {
  if (moment.includes("T")) return { start: Date.parse(moment), end: Date.parse(moment) + 1 };
  return { start: startOfDay(moment, clock), end: startOfDay(addDays(moment, 1), clock) };
}
