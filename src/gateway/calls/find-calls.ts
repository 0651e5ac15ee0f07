import { addDays } from "../../platform/config/zoned-clock.js";
import type { Store } from "../../platform/store/store.js";
import { idPrefixAt, timeOfCallId, UNKNOWN_TASK } from "./event.js";
import type { RowFilter } from "./readable-rows.js";

/** Each has an index that ends in the id, and ids sort by time. */
const INDEXED = ["task_key", "module", "status", "model"] as const;
const ROWS_PER_STEP = 500;

export type CallMatch = Partial<Record<(typeof INDEXED)[number], string>>;
type Condition = readonly [column: keyof CallMatch, value: string];

export interface IdRange {
  from?: string;
  before?: string;
}

/**
 * The ids of the newest calls that match. With several conditions, one query could scan most of the table for a rare
 * combination. So the search goes back in short steps, each using the index with the fewest matching rows there.
 */
export async function findCallIds(
  store: Store,
  match: CallMatch,
  range: IdRange,
  limit: number,
  filter?: RowFilter,
): Promise<string[]> {
  const conditions = INDEXED.flatMap((column): Condition[] => (match[column] ? [[column, match[column]]] : []));
  if (conditions.length < 2 && !filter) {
    return (await newestMatching(store, conditions[0], range).select("id").limit(limit).execute()).map(({ id }) => id);
  }
  const ids: string[] = [];
  for (let { before } = range; ids.length < limit; ) {
    const step = { ...range, before };
    const { condition, reach } = await sparsestIndex(store, conditions, step);
    const window = newestMatching(store, condition, { ...step, from: reach ?? range.from });
    let query = store.db
      .selectFrom(
        window
          .select(["id", ...INDEXED])
          .limit(ROWS_PER_STEP * 2)
          .as("step"),
      )
      .select("id");
    for (const [column, value] of conditions) query = query.where(column, "=", value);
    if (filter) query = query.where(filter);
    ids.push(...(await query.orderBy("id", "desc").execute()).map(({ id }) => id));
    if (reach === undefined) break;
    before = await skipDayWithoutMatch(store, conditions, filter, reach);
  }
  return ids.slice(0, limit);
}

/** `reach` is the id that one step gets back to, or undefined if that step is the last. */
async function sparsestIndex(store: Store, conditions: readonly Condition[], range: IdRange) {
  let best: { condition?: Condition; reach?: string } = {};
  for (const condition of conditions.length > 0 ? conditions : [undefined]) {
    const last = await newestMatching(store, condition, range)
      .select("id")
      .limit(1)
      .offset(ROWS_PER_STEP)
      .executeTakeFirst();
    if (!last) return { condition, reach: undefined };
    if (best.reach === undefined || last.id < best.reach) best = { condition, reach: last.id };
  }
  return best;
}

/** Gives the id itself, or the start of its day in UTC if the usage totals show that no call of that day matches. */
async function skipDayWithoutMatch(
  { db }: Store,
  conditions: readonly Condition[],
  filter: RowFilter | undefined,
  id: string,
): Promise<string> {
  const day = new Date(timeOfCallId(id)).toISOString().slice(0, 10);
  // Totals are kept by the day in whatever zone was configured then, which is never more than a day from UTC.
  let totals = db
    .selectFrom("usage_totals")
    .select("period")
    .where("grain", "=", "day")
    .where("period", "in", [addDays(day, -1), day, addDays(day, 1)]);
  // A call to a task that does not exist has its own key in the log, and a shared one in the totals.
  for (const [column, value] of conditions) {
    totals = totals.where(column, "in", column === "task_key" ? [value, UNKNOWN_TASK] : [value]);
  }
  if (filter) totals = totals.where((where) => where.or([filter, where("task_key", "=", UNKNOWN_TASK)]));
  return (await totals.limit(1).executeTakeFirst()) ? id : idPrefixAt(Date.parse(day));
}

function newestMatching({ db }: Store, condition: Condition | undefined, { from, before }: IdRange) {
  let query = db.selectFrom("internalmonologue").orderBy("id", "desc");
  if (condition) query = query.where(condition[0], "=", condition[1]);
  if (from) query = query.where("id", ">=", from);
  return before ? query.where("id", "<", before) : query;
}
