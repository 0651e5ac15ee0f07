export type Step = string | number;

export interface Reference {
  /** `nearest` looks outwards from the innermost section, as Mustache does. `gateway` is SYS or MEM. */
  root: "nearest" | "payload" | "meta" | "gateway";
  /** Empty for `{{.}}`. */
  steps: readonly Step[];
}

export interface Place {
  file: string;
  line: number;
}

/** What `{{! @type }}`, `{{! @doc }}` and `{{! @optional }}` say of a placeholder. */
export interface Annotations {
  type?: string;
  doc?: string;
  optional?: true;
}

export interface TextNode {
  kind: "text";
  text: string;
  ref?: string;
}

export interface ValueNode extends Place {
  kind: "value";
  /** The first that is not absent, null or "" is taken, and after them the fallback. */
  choices: readonly Reference[];
  fallback?: string;
  annotations: Annotations;
}

export interface SectionNode extends Place {
  kind: "section";
  reference: Reference;
  inverted: boolean;
  children: readonly Node[];
  annotations: Annotations;
}

interface StyleNode {
  kind: "style";
  token: string;
}

export type Node = TextNode | ValueNode | SectionNode | StyleNode;

export function* walkNodes(nodes: readonly Node[]): Generator<Node> {
  for (const node of nodes) {
    yield node;
    if (node.kind === "section") yield* walkNodes(node.children);
  }
}

export function referencesOf(node: Node): readonly Reference[] {
  if (node.kind === "value") return node.choices;
  return node.kind === "section" ? [node.reference] : [];
}

/** `staff[2].email` */
export function formatPath(steps: readonly Step[]): string {
  return steps.map((step, index) => (typeof step === "number" ? `[${step}]` : index ? `.${step}` : step)).join("");
}

/** `staff.email`: one name for a property, whichever item of a list holds it. */
export function propertyPath(steps: readonly Step[]): string {
  return steps.filter((step) => typeof step === "string").join(".");
}
