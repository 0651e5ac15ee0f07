import { isObject, type JsonObject } from "../../../platform/json.js";
import { type Annotations, type Node, propertyPath, type Reference, type Step } from "./nodes.js";
import { isPlaceholderName } from "./render.js";

interface InferredSchema {
  type?: string | string[];
  description?: string;
  properties?: Record<string, InferredSchema>;
  required?: string[];
  items?: InferredSchema;
}

export interface Inference {
  schema: InferredSchema;
  /** Property paths that `{{! @optional }}` marks. */
  optional: Set<string>;
  /** Whether `{{! @type }}` says anything that a payload must be checked against. */
  isTyped: boolean;
}

interface Scope {
  schema: InferredSchema;
  path: readonly Step[];
  /** Inside a section that may not render, so what is used there is not always needed. */
  isConditional: boolean;
}

/** Works out the payload that these nodes read. `declared` holds the variables that the front matter describes. */
export function inferSchema(nodes: readonly Node[], declared: JsonObject): Inference {
  const root: Scope = { schema: { type: "object", properties: {} }, path: [], isConditional: false };
  const inference: Inference = { schema: root.schema, optional: new Set(), isTyped: false };

  // Mustache finds a name's scope only when it renders. Here, names in capitals and declared names are the payload's.
  const ownerOf = ({ root: kind, steps: [name] }: Reference, scopes: readonly Scope[]): Scope => {
    const innermost = scopes.at(-1) ?? root;
    if (kind === "nearest" && name === undefined) return innermost;
    const belongsToPayload =
      kind === "payload" || isPlaceholderName(String(name)) || Object.hasOwn(declared, String(name));
    if (belongsToPayload) return scopes[0] ?? root;
    return (
      scopes.find((scope) => scope !== innermost && scope.path.at(-1) !== name && hasSection(scopes, scope, name)) ??
      innermost
    );
  };

  const note = (reference: Reference, annotations: Annotations, isNeeded: boolean, scopes: readonly Scope[]) => {
    if (reference.root === "meta" || reference.root === "gateway") return undefined;
    const owner = ownerOf(reference, scopes);
    const path = [...owner.path, ...reference.steps];
    const schema = reach(owner.schema, reference.steps, isNeeded && !owner.isConditional);
    if (annotations.optional) inference.optional.add(propertyPath(path));
    if (annotations.doc) schema.description = annotations.doc;
    if (annotations.type) schema.type = annotations.type;
    inference.isTyped ||= annotations.type !== undefined;
    return { schema, path };
  };

  const visit = (list: readonly Node[], scopes: readonly Scope[]) => {
    for (const node of list) {
      if (node.kind === "value") {
        const isNeeded = node.choices.length === 1 && node.fallback === undefined;
        for (const choice of node.choices) note(choice, node.annotations, isNeeded, scopes);
      }
      if (node.kind !== "section") continue;
      const target = note(node.reference, node.annotations, false, scopes);
      const outer = scopes.map((scope) => ({ ...scope, isConditional: true }));
      const declaration = target?.path.length === 1 ? declared[String(target.path[0])] : undefined;
      const type = target?.schema.type ?? (isObject(declaration) ? declaration.type : undefined);
      if (!target || node.inverted || (typeof type === "string" && type !== "array" && type !== "object")) {
        visit(node.children, node.reference.root === "meta" ? [...outer, { ...root, schema: {} }] : outer);
      } else if (type === "object") {
        visit(node.children, [...outer, { ...target, isConditional: true }]);
      } else {
        const items = target.schema.items ?? {};
        visit(node.children, [...outer, { schema: items, path: target.path, isConditional: false }]);
        if (Object.keys(items).length > 0) target.schema.items = items;
      }
    }
  };

  visit(nodes, [root]);
  return inference;
}

/** Whether an open section was opened on this name of the scope, as in `{{#note}}{{note}}{{/note}}`. */
function hasSection(scopes: readonly Scope[], scope: Scope, name: Step | undefined): boolean {
  return scopes.some(({ path }) => path[scope.path.length] === name);
}

function reach(from: InferredSchema, steps: readonly Step[], isRequired: boolean): InferredSchema {
  let schema = from;
  for (const step of steps) {
    if (typeof step === "number") {
      schema.type ??= "array";
      schema.items ??= {};
      // Only one item is read, so nothing is required of all of them.
      return reach(schema.items, steps.slice(steps.indexOf(step) + 1), false);
    }
    if (step === "length") return {};
    if (isRequired && !schema.required?.includes(step)) schema.required = [...(schema.required ?? []), step];
    const known = schema.properties && Object.hasOwn(schema.properties, step) ? schema.properties[step] : undefined;
    const property = known ?? {};
    schema.properties = { ...schema.properties, [step]: property };
    schema = property;
  }
  return schema;
}
