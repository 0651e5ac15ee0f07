import { GatewayError } from "../../platform/errors.js";
import { authorize, may } from "../auth/authorize.js";
import { chooseConfig, chooseVariant } from "../prompts/choose.js";
import { findTask } from "../prompts/find-task.js";
import type { Switches } from "../prompts/switches.js";
import type { Task, Variant } from "../prompts/template.js";
import type { Call } from "./call.js";
import type { Ledger } from "./ledger.js";

export interface Plan {
  task: Task;
  variant: Variant;
  config: ReturnType<typeof chooseConfig>;
}

/** Finds the task, checks that this caller may run it now, and settles its config and variant. */
export function planCall(call: Call, switches: Switches, ledger: Ledger): Plan {
  const { caller, request, snapshot } = call;
  const task = findTask(snapshot.library, request.task_key, (candidate) =>
    may(caller, "see_task", { task: candidate.pinnedKey }),
  );
  ledger.chargeTo(task.key, task.pinnedKey);
  ledger.event.version = task.version;
  authorize(caller, "see_task", { task: task.pinnedKey });
  const mayUseDrafts = call.mayUseDrafts === true && may(caller, "read_drafts");
  refuseInactive(task, switches, mayUseDrafts);
  refuseUnfitRequest(call, task);

  const config = chooseConfig(task, request.config, mayUseDrafts);
  const variant = chooseVariant(task, request.variant ?? config?.variant, request.subject);
  ledger.event.config = config?.name ?? null;
  ledger.event.variant = variant.name;
  return { task, variant, config };
}

function refuseInactive(task: Task, switches: Switches, mayUseDrafts: boolean): void {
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

function refuseUnfitRequest({ request, snapshot }: Call, { key, frontMatter }: Task): void {
  const refuse = (message: string) => new GatewayError("INVALID_REQUEST", message);
  if (request.attachments.length > 0 && !frontMatter.attachments) {
    throw refuse(
      `${key} takes no attachments, because they cannot be redacted. A task opts in with "attachments: true".`,
    );
  }
  refuseUnknownPiiTypes(request.pii, snapshot.policy.piiTypes);
  const names = [...frontMatter.tools, ...request.tools].map(({ name }) => name);
  if (names.length > 1 && new Set(names).size < names.length)
    throw refuse("Two tools have the same name. Rename one in tools.");
  const choice = request.tool_choice;
  if (typeof choice === "object" ? !names.includes(choice.name) : choice === "required" && names.length === 0) {
    throw refuse("tool_choice asks for a tool that neither the task nor the request declares.");
  }
}

export function refuseUnknownPiiTypes(pii: Call["request"]["pii"], types: ReadonlySet<string>): void {
  const index = pii?.known.findIndex(({ type }) => !types.has(type)) ?? -1;
  if (index === -1) return;
  throw new GatewayError(
    "INVALID_REQUEST",
    `pii.known[${index}].type is unknown. Use one of ${[...types].join(", ")}.`,
  );
}
