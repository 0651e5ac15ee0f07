import type { Field } from "./field-names.js";
import { type Meaning, meaningOf, typeOfPart } from "./field-names.js";

/** A place in structured data. The rows of a list share one, so each field's name is interpreted once. */
export class FieldTree {
  readonly meaning: Meaning | undefined;
  private children: Map<string, FieldTree> | undefined;

  /** `declared` is the type that a template gives the whole value. A field inside it may know better. */
  constructor(
    private readonly name?: string,
    private readonly declared?: string,
    parent?: string,
  ) {
    const own = name === undefined ? undefined : meaningOf(name, parent);
    const knowsBetter =
      parent !== undefined &&
      own &&
      (declared === "PERSON" ? own.kind !== "any-name" && own.kind !== "role" : "type" in own && own.type !== declared);
    this.meaning = declared && !knowsBetter ? { kind: "declared", type: declared } : own;
  }

  child(name: string): FieldTree {
    this.children ??= new Map();
    let child = this.children.get(name);
    if (!child) {
      child = new FieldTree(name, this.declared ?? typeOfPart(this.meaning, name), this.name ?? "");
      this.children.set(name, child);
    }
    return child;
  }

  fieldOf(value: string, start = 0): Field | undefined {
    return this.meaning && { start, end: start + value.length, meaning: this.meaning, owner: undefined };
  }
}
