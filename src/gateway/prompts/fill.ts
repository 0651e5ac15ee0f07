import type { JsonObject } from "../../platform/json.js";
import type { Segment, Tier } from "../redaction/draft-prompt.js";
import type { Node } from "./language/nodes.js";
import { createRenderState, type InputRules, render } from "./language/render.js";
import type { Library } from "./library.js";
import { checkInputs, type PayloadFaults, refuseFaults, refuseReservedNames, withDefaults } from "./payload.js";
import { type Stack, stackTiers } from "./stack.js";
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
export interface Filled {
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
export function fillTiers(request: FillRequest): Filled {
  const { library, task, wording } = request;
  const { faults, state, open } = createFiller(request);
  const fillSituation = open(wording, "situation", true);
  const messages = wording.messages.map(({ role, nodes }) => ({ role, segments: fillSituation(nodes, "task") }));
  const situation = fillSituation(wording.body);
  const styleTokens = [...new Set([...request.styleTokens, ...state.styleTokens])].sort();
  const stack = stackTiers(library, task, wording, styleTokens);
  const system = stack.system.map((directives) => open(directives, "system", true)(directives.body));
  const welfare = stack.welfare.map((snippet) => open(snippet, "welfare", true)(snippet.body));
  refuseFaults(task.key, faults);
  return { stack, system, messages, situation, welfare, styleTokens, hasUntrusted: state.hasUntrusted };
}

/** Fills one named message, for which only its own placeholders are needed. */
export function fillMessage(request: FillRequest, message: NamedMessage): Segment[] {
  const { faults, open } = createFiller(request);
  const segments = open(request.wording, "task", false)(message.nodes);
  refuseFaults(request.task.key, faults);
  return segments;
}

function createFiller({ library, wording: situation, payload: given, meta, gateway }: FillRequest) {
  refuseReservedNames(given, library.reservedNames);
  const state = createRenderState();
  const faults: PayloadFaults = { missing: state.missing, invalid: [] };
  const taskPayload = withDefaults(given, situation.inputs.defaults);

  const open = ({ inputs }: Wording, wordingTier: Tier, needsAll: boolean) => {
    // A task's defaults reach its welfare snippets but never the System tier, which no task may word.
    const base = wordingTier === "system" ? given : taskPayload;
    const payload = inputs === situation.inputs ? taskPayload : withDefaults(base, inputs.defaults);
    checkInputs(needsAll ? inputs : { ...inputs, required: [] }, payload, faults);
    const rules = withCautions(inputs, situation.inputs);
    return (nodes: readonly Node[], tier = wordingTier) =>
      render(nodes, { payload, meta, gateway, rules, tier }, state);
  };
  return { faults, state, open };
}

/** What the task calls untrusted or personal is so in every tier. */
function withCautions(own: InputRules, task: InputRules): InputRules {
  if (own === task || task.untrusted.size + task.pii.size === 0) return own;
  return {
    optional: own.optional,
    untrusted: new Set([...own.untrusted, ...task.untrusted]),
    pii: new Map([...task.pii, ...own.pii]),
  };
}
