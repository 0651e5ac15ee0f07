import { LOCAL_CALLER } from "../../gateway/auth/caller.js";
import { findTaskVersions } from "../../gateway/prompts/find-template.js";
import type { Library } from "../../gateway/prompts/library.js";
import { TASK_KEY } from "../../gateway/prompts/library.js";
import { openSwitches } from "../../gateway/prompts/switches.js";
import type { Store } from "../../platform/store/store.js";
import { auditSwitches } from "../audit/audit-log.js";

export interface SwitchRequest {
  key: string;
  disabled: boolean;
  reason?: string;
}

/**
 * A gateway goes on serving while its folder is broken, so a task must be switched even when there is no `library`
 * to check its key against.
 */
export async function switchTask(store: Store, library: Library | undefined, { key, disabled, reason }: SwitchRequest) {
  const [task] = library ? findTaskVersions(library, key) : [];
  if (library ? !library.byKey.has(key) : !TASK_KEY.test(key)) {
    throw new Error(`Give the whole task key, such as ${task?.key ?? "roster.swap.v1"}.`);
  }
  const switches = await openSwitches(store, auditSwitches(store));
  try {
    if (disabled) return await switches.disable(key, LOCAL_CALLER.name, reason);
    const wider = task && switches.find(task)?.task;
    if (wider && key.startsWith(`${wider}.`)) {
      throw new Error(`All of ${wider} is disabled. \`tiergate prompts enable ${wider}\` switches it on.`);
    }
    await switches.enable(key, LOCAL_CALLER.name);
  } finally {
    await switches.close();
  }
}
