import { GatewayError } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import type { Segment, Tier } from "../redaction/draft-prompt.js";
import type { Inputs } from "./inputs.js";
import type { Node } from "./language/nodes.js";
import type { InputRules } from "./language/render.js";
import { createRenderState, render } from "./language/render.js";
import type { Library } from "./library.js";
import type { Stack } from "./stack.js";
import { stackTiers } from "./stack.js";
import type { NamedMessage, Task, Wording } from "./template.js";

export interface FillRequest {
  library: Library;
  task: Task;
  wording: Wording;
  styleTokens: readonly string[];
  payload: JsonObject;
  meta: JsonObject;
  gateway: { SYS: string; MEM: string };
}

/** The text of every tier with its placeholders filled. */
export interface FilledTiers {
  stack: Stack;
  system: Segment[][];
  messages: (Pick<NamedMessage, "role"> & { segments: Segment[] })[];
  situation: Segment[];
  welfare: Segment[][];
  /** Those asked for and those that the situation wrote, sorted. */
  styleTokens: string[];
  hasUntrusted: boolean;
}

/** Checks the payload and fills each tier, or throws one error that lists every fault. */
export function fillTiers(request: FillRequest): FilledTiers {
  const { library, task, wording } = request;
  const { faults, state, open } = createFiller(request);
  const fillSituation = open(wording, "situation", true);
  const messages = wording.messages.map(({ role, nodes }) => ({ role, segments: fillSituation(nodes, "task") }));
  const situation = fillSituation(wording.body);
  const styleTokens = [...new Set([...request.styleTokens, ...state.styleTokens])].sort();
  const stack = stackTiers(library, task, wording, styleTokens);
  const system = stack.system.map((directives) => open(directives, "system", true)(directives.body));
  const welfare = stack.welfare.map((snippet) => open(snippet, "welfare", true)(snippet.body));
  assertNoFaults(task.key, faults);
  return { stack, system, messages, situation, welfare, styleTokens, hasUntrusted: state.hasUntrusted };
}

/** Fills one named message, for which only its own placeholders are needed. */
export function fillMessage(request: FillRequest, message: NamedMessage): Segment[] {
  const { faults, open } = createFiller(request);
  const segments = open(request.wording, "task", false)(message.nodes);
  assertNoFaults(request.task.key, faults);
  return segments;
}

function createFiller({ library, wording: situation, payload: given, meta, gateway }: FillRequest) {
  assertNoReservedNames(given, library.reservedNames);
  const state = createRenderState();
  const faults: PayloadFaults = { missing: state.missing, invalid: [] };
  const taskPayload = withDefaults(given, situation.inputs.defaults);

  const open = ({ inputs }: Wording, wordingTier: Tier, needsAll: boolean) => {
    // A task's defaults reach its welfare snippets but never the System tier, whose text no task may change.
    const base = wordingTier === "system" ? given : taskPayload;
    const payload = inputs === situation.inputs ? taskPayload : withDefaults(base, inputs.defaults);
    checkInputs(needsAll ? inputs : { ...inputs, required: [] }, payload, faults);
    const rules = withTaskMarkings(inputs, situation.inputs);
    return (nodes: readonly Node[], tier = wordingTier) =>
      render(nodes, { payload, meta, gateway, rules, tier }, state);
  };
  return { faults, state, open };
}

/** A variable that the task marks as untrusted or personal is treated so in every tier. */
function withTaskMarkings(own: InputRules, task: InputRules): InputRules {
  if (own === task || task.untrusted.size + task.pii.size === 0) return own;
  return {
    optional: own.optional,
    untrusted: new Set([...own.untrusted, ...task.untrusted]),
    pii: new Map([...task.pii, ...own.pii]),
  };
}

interface PayloadFaults {
  missing: Set<string>;
  invalid: { path: string; message: string }[];
}

function assertNoReservedNames(payload: JsonObject, reservedNames: ReadonlySet<string>): void {
  const used = [...reservedNames].filter((name) => Object.hasOwn(payload, name));
  if (used.length === 0) return;
  const message = `The payload names ${used.join(", ")}, which only the gateway fills. Remove that from the payload.`;
  throw new GatewayError("INVALID_REQUEST", message, { reserved: used });
}

/** A null is taken as absent, so it gets the default and meets no constraint. */
function withDefaults(payload: JsonObject, defaults: JsonObject): JsonObject {
  if (Object.keys(defaults).length === 0 && !Object.values(payload).includes(null)) return payload;
  return { ...defaults, ...Object.fromEntries(Object.entries(payload).filter(([, value]) => value !== null)) };
}

function checkInputs({ required, validate }: Inputs, payload: JsonObject, faults: PayloadFaults): void {
  for (const name of required) if (!Object.hasOwn(payload, name)) faults.missing.add(name);
  for (const { path, message, isMissing } of validate?.(payload) ?? []) {
    if (isMissing) faults.missing.add(path);
    else faults.invalid.push({ path, message });
  }
}

function assertNoFaults(taskKey: string, faults: PayloadFaults): void {
  const { invalid } = faults;
  if (faults.missing.size === 0 && invalid.length === 0) return;
  const missing = [...faults.missing];
  const causes = invalid.map(({ path, message }) => `${path} ${message}`);
  if (missing.length > 0) causes.unshift(`missing ${missing.join(", ")}`);
  throw new GatewayError(
    missing.length > 0 ? "PROMPT_VARIABLE_MISSING" : "PROMPT_VARIABLE_INVALID",
    `The payload does not fit ${taskKey}: ${causes.join("; ")}. GET /llm/tasks/${taskKey} gives its input schema.`,
    { missing, invalid },
  );
}
