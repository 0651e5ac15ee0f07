import { GatewayError } from "../../../platform/errors.js";
import { type JsonObject, stringifyJson } from "../../../platform/json.js";
import type { Segment, Tier } from "../../redaction/draft-prompt.js";
import type { Node, Reference, Step, ValueNode } from "./nodes.js";
import { formatPath, propertyPath } from "./nodes.js";

const MAX_CHARACTERS = 8 * 1024 * 1024;
const MAX_STEPS = 500_000;
const MAX_MISSING = 100;
const TAG_START = /[<＜﹤][^\p{L}\p{N}<＜﹤]*([\p{L}\p{Cf}]{9,80})/gu;

export interface InputRules {
  /** Property paths, such as `staff.nickname`, that may be absent or null. */
  optional: ReadonlySet<string>;
  untrusted: ReadonlySet<string>;
  pii: ReadonlyMap<string, string>;
}

export interface RenderInput {
  payload: JsonObject;
  meta: JsonObject;
  gateway: { SYS: string; MEM: string };
  rules: InputRules;
  tier: Tier;
}

/** What all the templates of one call have found and used up so far. */
export interface RenderState {
  missing: Set<string>;
  styleTokens: Set<string>;
  hasUntrusted: boolean;
  characters: number;
  steps: number;
}

export function createRenderState(): RenderState {
  return { missing: new Set(), styleTokens: new Set(), hasUntrusted: false, characters: 0, steps: 0 };
}

/** A value and its path. When the value is absent, the path ends at the first step that is missing. */
interface Found {
  value: unknown;
  path: readonly Step[];
  root: "payload" | "meta" | "gateway";
}

/** Fills parsed nodes in one pass. A value becomes a segment of its own and is never read as a template. */
export function render(nodes: readonly Node[], input: RenderInput, state: RenderState): Segment[] {
  const { tier, rules } = input;
  const segments: Segment[] = [];
  const contexts: Found[] = [{ value: input.payload, path: [], root: "payload" }];

  const spend = (characters: number) => {
    state.characters += characters;
    if (state.characters <= MAX_CHARACTERS && ++state.steps <= MAX_STEPS) return;
    const limit = `${MAX_CHARACTERS} characters or ${MAX_STEPS} tags`;
    throw new GatewayError("PROMPT_RENDER_FAILED", `The filled prompt is over ${limit}. Send a smaller payload.`);
  };

  const find = ({ root, steps }: Reference): Found => {
    if (root !== "nearest") return descend({ value: input[root], path: [], root }, steps);
    const [name] = steps;
    const holder =
      name === undefined ? contexts.at(-1) : contexts.findLast(({ value }) => own(value, name) !== undefined);
    return holder ? descend(holder, steps) : { value: undefined, path: steps.slice(0, 1), root: "payload" };
  };

  const isOptional = ({ root, steps }: Reference, { path }: Found) =>
    root === "meta" ||
    rules.optional.has(propertyPath(path)) ||
    contexts.some((context) =>
      [steps, steps.slice(0, 1)].some((tail) => rules.optional.has(propertyPath([...context.path, ...tail]))),
    );

  const insert = ({ value, path, root }: Found) => {
    const text = typeof value === "string" ? value : stringifyJson(value);
    spend(text.length);
    if (text === "") return;
    const variable = String(path[0]);
    if (root === "gateway" && variable === "SYS")
      return void segments.push({ text, tier, origin: "template", field: "SYS" });
    const field = path.findLast((step) => typeof step === "string");
    const pii = root === "payload" && path.every((step, index) => index === 0 || typeof step === "number");
    const segment: Segment = { text, tier, origin: "value", field, pii: pii ? rules.pii.get(variable) : undefined };
    // `{{.}}` outside a section is the whole payload, untrusted variables and all.
    const isUntrusted = path.length === 0 ? rules.untrusted.size > 0 : rules.untrusted.has(variable);
    if (root !== "gateway" && !(root === "payload" && isUntrusted)) return void segments.push(segment);
    state.hasUntrusted = true;
    segments.push(...wrapUntrusted(segment));
  };

  const fill = ({ choices, fallback }: ValueNode) => {
    for (const [index, choice] of choices.entries()) {
      const found = find(choice);
      const isLastResort = fallback === undefined && index === choices.length - 1;
      if (found.value != null && (found.value !== "" || isLastResort)) return insert(found);
      if (choices.length === 1 && isLastResort && !isOptional(choice, found) && state.missing.size < MAX_MISSING) {
        state.missing.add(formatPath(pathOfMissing(choice, found, contexts)));
      }
    }
    spend(fallback?.length ?? 0);
    if (fallback) segments.push({ text: fallback, tier, origin: "template" });
  };

  const visit = (list: readonly Node[]) => {
    for (const node of list) {
      if (node.kind === "value") {
        fill(node);
      } else if (node.kind === "text") {
        spend(node.text.length);
        segments.push({ text: node.text, tier, origin: "template", ref: node.ref });
      } else if (node.kind === "style") {
        spend(0);
        state.styleTokens.add(node.token);
      } else {
        spend(0);
        const found = find(node.reference);
        const count = Array.isArray(found.value) ? found.value.length : found.value ? 1 : 0;
        if (node.inverted && count === 0) visit(node.children);
        for (let index = 0; !node.inverted && index < count; index++) {
          spend(0);
          contexts.push(Array.isArray(found.value) ? descend(found, [index]) : found);
          visit(node.children);
          contexts.pop();
        }
      }
    }
  };

  visit(nodes);
  return segments;
}

function own(holder: unknown, step: Step): unknown {
  if (typeof holder !== "object" || holder === null || !Object.hasOwn(holder, step)) return undefined;
  return (holder as Record<Step, unknown>)[step];
}

function descend(from: Found, steps: readonly Step[]): Found {
  let { value } = from;
  const path = [...from.path];
  for (const step of steps) {
    value = own(value, step);
    path.push(step);
    if (value == null) break;
  }
  return { value, path, root: from.root };
}

/** A name that no context has is reported against the innermost object, unless its capitals mark a placeholder. */
function pathOfMissing({ root, steps }: Reference, { path }: Found, contexts: readonly Found[]): readonly Step[] {
  if (root !== "nearest" || path.length !== 1 || isPlaceholderName(String(steps[0]))) return path;
  const holder = contexts.findLast(({ value }) => typeof value === "object");
  return holder && own(contexts[0]?.value, path[0] ?? "") === undefined ? [...holder.path, ...path] : path;
}

export function isPlaceholderName(name: string): boolean {
  return /^[A-Z][A-Z0-9_]*$/.test(name);
}

/** Wraps a value so that the model reads it as data. No spelling of the tag inside it can open or close a wrapper. */
export function wrapUntrusted(value: Segment): Segment[] {
  const text = value.text.replace(TAG_START, (tag, word: string) => {
    const plain = word.replace(/\p{Cf}/gu, "").normalize("NFKC");
    return /^untrusted/i.test(plain) ? `&lt;${tag.slice(1)}` : tag;
  });
  return [
    { text: "<untrusted>", tier: value.tier, origin: "template" },
    { ...value, text },
    { text: "</untrusted>", tier: value.tier, origin: "template" },
  ];
}

export function isWrapped(segments: readonly Segment[], index: number): boolean {
  const opening = segments[index - 1];
  return opening?.origin === "template" && opening.text === "<untrusted>";
}
