import type { BudgetScope } from "../../../platform/config/gateway-config.js";
import { GatewayError } from "../../../platform/errors.js";
import { authorize, may } from "../../auth/authorize.js";
import { timeOfCallId } from "../../calls/event.js";
import { scopesOfCall } from "../../limits/budget-scopes.js";
import { chooseConfig, chooseVariant } from "../../prompts/choose.js";
import { findTask as findInLibrary } from "../../prompts/library.js";
import type { Switches } from "../../prompts/switches.js";
import type { Task, Variant } from "../../prompts/template.js";
import type { Call, CallOrigin, Services } from "../call.js";

export interface Plan {
  task: Task;
  variant: Variant;
  config: ReturnType<typeof chooseConfig>;
  /** The budgets that the call draws on. */
  budgets: readonly BudgetScope[];
}

/** Finds the task in any status, so that the event can name it even if the next step refuses the call. */
export function findTask({ caller, request, snapshot }: Call): Task {
  return findInLibrary(snapshot.library, request.task_key, (task) => may(caller, "see_task", { task: task.pinnedKey }));
}

/** Checks that this caller may run the task now, and chooses its config and variant. */
export function planCall(call: Call, task: Task, { switches }: Services): Plan {
  const { caller, request } = call;
  authorize(caller, "see_task", { task: task.pinnedKey });
  const mayUseDrafts = call.mayUseDrafts === true && may(caller, "read_drafts");
  assertActive(task, switches, mayUseDrafts);
  assertRequestFits(call, task);

  const config = chooseConfig(task, request.config, mayUseDrafts);
  const variant = chooseVariant(task, request.variant ?? config?.variant, request.subject);
  return { task, variant, config, budgets: budgetsOf(call, task.pinnedKey) };
}

export function budgetsOf({ id, caller, snapshot }: CallOrigin, pinnedKey: string): BudgetScope[] {
  return scopesOfCall(snapshot.config, caller, pinnedKey, snapshot.clock(timeOfCallId(id)));
}

function assertActive(task: Task, switches: Switches, mayUseDrafts: boolean): void {
  const { status } = task.frontMatter;
  if (switches.find(task)) {
    const message = `An operator has disabled ${task.key}. \`tiergate prompts enable\` switches it on again.`;
    throw new GatewayError("PROMPT_NOT_ACTIVE", message, { status: "disabled" });
  }
  if (status === "active" || (status === "draft" && mayUseDrafts)) return;
  const cause =
    status === "draft" ? "is a draft. It can be called once it is published" : "is archived. Call a newer version";
  throw new GatewayError("PROMPT_NOT_ACTIVE", `${task.pinnedKey} ${cause}.`, { status });
}

function assertRequestFits({ request, snapshot }: Call, { key, frontMatter }: Task): void {
  const refuse = (message: string) => new GatewayError("INVALID_REQUEST", message);
  if (request.attachments.length > 0 && !frontMatter.attachments) {
    throw refuse(
      `${key} takes no attachments, because they cannot be redacted. A task opts in with "attachments: true".`,
    );
  }
  assertKnownPiiTypes(request.pii, snapshot.policy.piiTypes);
  const names = [...frontMatter.tools, ...request.tools].map(({ name }) => name);
  if (names.length > 1 && new Set(names).size < names.length)
    throw refuse("Two tools have the same name. Rename one in tools.");
  const choice = request.tool_choice;
  if (typeof choice === "object" ? !names.includes(choice.name) : choice === "required" && names.length === 0) {
    throw refuse("tool_choice asks for a tool that neither the task nor the request declares.");
  }
}

export function assertKnownPiiTypes(pii: Call["request"]["pii"], types: ReadonlySet<string>): void {
  const index = pii?.known.findIndex(({ type }) => !types.has(type)) ?? -1;
  if (index === -1) return;
  throw new GatewayError(
    "INVALID_REQUEST",
    `pii.known[${index}].type is unknown. Use one of ${[...types].join(", ")}.`,
  );
}
