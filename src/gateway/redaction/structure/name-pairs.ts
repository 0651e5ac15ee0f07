import type { Field } from "./field-names.js";

/** Links the given-name and family-name fields of one record, so that two Johns stay two people. */
export class NamePairs {
  private waiting: { field: Field; value: string } | undefined;

  note(field: Field, value: string): void {
    const { kind } = field.meaning;
    if (kind !== "given" && kind !== "family") return;
    const other = this.waiting;
    this.waiting = other && other.field.meaning.kind !== kind ? undefined : { field, value };
    if (!other || this.waiting) return;
    field.owner = kind === "given" ? `${value} ${other.value}` : `${other.value} ${value}`;
    other.field.owner = field.owner;
  }
}
