import { parseJson, stringifyJson } from "../../platform/json.js";
import type { Store } from "../../platform/store/store.js";
import type { RunSummary, TestRun } from "./test-run.js";

export async function saveRun({ db }: Store, { results, ...summary }: TestRun): Promise<void> {
  const keys = new Set(summary.groups.flatMap(({ task_key }) => [task_key, task_key.replace(/(\.v\d+)\.\d+$/, "$1")]));
  await db.transaction().execute(async (transaction) => {
    const row = { id: summary.id, summary: JSON.stringify(summary), results: stringifyJson(results) };
    await transaction.insertInto("test_runs").values(row).execute();
    for (const task_key of keys)
      await transaction.insertInto("test_run_tasks").values({ task_key, run_id: summary.id }).execute();
  });
}

/** Newest first. `task` is a key, with or without its minor version. */
export async function listRuns(
  { db }: Store,
  { task, limit = 20 }: { task?: string; limit?: number } = {},
): Promise<RunSummary[]> {
  let query = db.selectFrom("test_runs").select("summary").orderBy("id", "desc").limit(limit);
  if (task !== undefined) {
    if (task.includes("\0")) return [];
    query = query.where("id", "in", db.selectFrom("test_run_tasks").select("run_id").where("task_key", "=", task));
  }
  return (await query.execute()).map(({ summary }) => JSON.parse(summary));
}

export async function readRun({ db }: Store, id: string): Promise<TestRun | undefined> {
  if (!/^[0-9a-f-]{36}$/.test(id)) return undefined;
  const row = await db.selectFrom("test_runs").selectAll().where("id", "=", id).executeTakeFirst();
  return row && { ...JSON.parse(row.summary), results: parseJson(row.results) };
}
