export interface EvalTables {
  /** `id` begins with its time. `summary` and `results` are JSON, apart so that a list reads no results. */
  test_runs: { id: string; summary: string; results: string };
  /** A run is listed under each of its tasks, with and without the minor version. */
  test_run_tasks: { task_key: string; run_id: string };
}
