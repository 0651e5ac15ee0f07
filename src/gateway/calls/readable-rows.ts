import { type RawBuilder, type SqlBool, sql } from "kysely";
import { stemOf } from "../../platform/config/task-pattern.js";
import { readableCalls } from "../auth/authorize.js";
import type { Caller } from "../auth/caller.js";

export type RowFilter = RawBuilder<SqlBool>;

/**
 * Limits a query of the call log or the usage totals to what a caller may read: to one `module`, which has an index, or
 * else by a `filter` on each row. Neither table has a column for the minor version, so a pattern with a minor matches
 * no row. With `widensMinors` it matches the whole major instead, and the reader must then check each event.
 */
export function readableRows(caller: Caller, { widensMinors = false } = {}): { module?: string; filter?: RowFilter } {
  const { owner, tasks } = readableCalls(caller);
  if (tasks.includes("*")) return {};
  if (tasks.length === 0 && owner !== undefined) return { module: owner };
  const conditions = tasks
    .map((pattern) => (widensMinors ? stemOf(pattern).replace(/(\.v\d+)\.\d+$/, "$1") : stemOf(pattern)))
    .map((stem) => sql`substr(task_key || '.', 1, ${sql.lit(stem.length + 1)}) = ${`${stem}.`}`);
  if (owner !== undefined) conditions.push(sql`module = ${owner}`);
  return { filter: conditions.length > 0 ? sql`(${sql.join(conditions, sql` or `)})` : sql`1 = 0` };
}
