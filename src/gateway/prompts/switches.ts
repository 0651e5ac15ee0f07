import { repeat } from "../../platform/scheduling.js";
import type { Store } from "../../platform/store/store.js";
import type { Tables } from "../../platform/store/tables.js";
import type { Task } from "./template.js";

/** How long another gateway, or a gateway whose store a command has changed, takes to notice a switch. */
const SWITCH_POLL_MS = 250;

type TaskSwitch = Tables["task_switches"];

export interface Switches {
  /** The switch that has disabled this task, if any. */
  find(task: Task): TaskSwitch | undefined;
  /** A key without a minor covers every minor of that major. */
  disable(key: string, by: string, reason?: string): Promise<void>;
  enable(key: string, by: string): Promise<void>;
  close(): Promise<void>;
}

export type SwitchListener = (change: {
  task: string;
  disabled: boolean;
  by: string;
  reason?: string;
}) => Promise<void>;

/** Calls read a copy in memory. While the store is down, they go on with the last copy. */
export async function openSwitches({ db }: Store, onChange: SwitchListener): Promise<Switches> {
  let disabled = new Map<string, TaskSwitch>();
  let latestRead = 0;
  const refresh = async () => {
    const read = ++latestRead;
    const rows = await db.selectFrom("task_switches").selectAll().execute();
    if (read === latestRead) disabled = new Map(rows.map((row) => [row.task, row]));
  };
  await refresh();

  return {
    find: (task) => disabled.get(task.key) ?? disabled.get(task.pinnedKey),
    async disable(task, by, reason) {
      const row = {
        task,
        disabled_by: by,
        disabled_at: new Date().toISOString(),
        reason: reason?.replace(/\p{Cc}/gu, " ") ?? null,
      };
      await db
        .insertInto("task_switches")
        .values(row)
        .onConflict((conflict) => conflict.column("task").doUpdateSet(row))
        .execute();
      disabled.set(task, row);
      await refresh();
      await onChange({ task, disabled: true, by, reason });
    },
    async enable(task, by) {
      const covered = [...disabled.keys()].filter((key) => key.startsWith(`${task}.`));
      await db
        .deleteFrom("task_switches")
        .where("task", "in", [task, ...covered])
        .execute();
      for (const key of [task, ...covered]) disabled.delete(key);
      await refresh();
      await onChange({ task, disabled: false, by });
    },
    close: repeat(SWITCH_POLL_MS, refresh, () => undefined),
  };
}
