import { createContext, useContext } from "hono/jsx";
import type { Caller } from "../../gateway/auth/caller.js";
import { browseTasks } from "../../gateway/prompts/browse.js";
import { isActive } from "../../gateway/prompts/library.js";
import type { Task } from "../../gateway/prompts/template.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import type { Gateway } from "../gateway.js";
import type { AppContext } from "../http/route.js";
import type { Sessions } from "./sessions.js";

export const TOKEN_FIELD = "csrf";

/** One request to the console, and who made it. */
export interface Visit<Who extends Caller | undefined = Caller | undefined> {
  context: AppContext;
  gateway: Gateway;
  sessions: Sessions;
  snapshot: Snapshot;
  caller: Who;
  /** What this visitor's forms must send back. */
  formToken: string;
  /** The fields of a posted form. */
  form: URLSearchParams;
  /** The page's own script is asking, and wants only what has changed. */
  wantsFragment: boolean;
  /** The value of a `:name` in the path. */
  param(name: string): string;
}

/** The tasks that this visitor may see. */
export function tasksOf({ snapshot, gateway, caller }: Visit) {
  return browseTasks(snapshot.library, gateway.switches, caller);
}

export const VisitContext = createContext<Visit | undefined>(undefined);

export function useVisit(): Visit {
  const visit = useContext(VisitContext);
  if (!visit) throw new Error("A component was rendered outside a visit");
  return visit;
}

/** Why the console may not send this version to a model, or undefined if it may. */
export function whyUnapproved(task: Task, { config }: Snapshot): string | undefined {
  return config.governance.enforce && !isActive(task)
    ? "Only approved, active wording runs on this gateway, so this version can be previewed but not run."
    : undefined;
}
