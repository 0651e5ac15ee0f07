import { isObject } from "../../../platform/json.js";
import { Passage } from "../passage.js";
import type { Field } from "./field-names.js";
import { holdsName } from "./field-names.js";
import type { FieldTree } from "./field-tree.js";
import { mayBeJson, readJsonLeaves } from "./json-text.js";
import { NamePairs } from "./name-pairs.js";
import { findHeader, readCells } from "./table.js";

/** A value as it was understood: plain text or a table, or JSON whose leaves are values in turn. */
export type Value = Passage | JsonValue;

interface JsonValue {
  readonly text: string;
  readonly leaves: readonly { start: number; end: number; value: Value }[];
}

/** JSON inside a JSON string is read as JSON to this depth, and as prose below it. */
const DEEPEST_NESTING = 4;

/** Breaks values into passages to be searched, and puts the values together again afterwards. */
export class Reader {
  readonly passages: Passage[] = [];

  add(passage: Passage): Passage {
    this.passages.push(passage);
    return passage;
  }

  plain(text: string, field?: Field): Passage {
    return this.add(new Passage(text, field && [field]));
  }

  /** Reads JSON or a table. Gives undefined for any other text. */
  structured(text: string, place: FieldTree, depth = 0): Value | undefined {
    const json = mayBeJson(text) && depth < DEEPEST_NESTING ? this.json(text, place, depth) : undefined;
    if (json || place.meaning?.kind === "declared") return json;
    const header = text.includes("\n") ? findHeader(text) : undefined;
    const cells = header ? readCells(text, header) : [];
    return cells.length > 0 ? this.add(new Passage(text, cells)) : undefined;
  }

  value(text: string, place: FieldTree): Value {
    return this.structured(text, place) ?? this.plain(text, place.fieldOf(text));
  }

  /** Reads the fields of a payload that hold names, so that those people are known to the call. */
  names(data: unknown, place: FieldTree, pairs = new NamePairs()): void {
    const isList = Array.isArray(data);
    if (!isList && !isObject(data)) return;
    for (const [key, item] of isList ? data.entries() : Object.entries(data)) {
      const inner = typeof key === "string" ? place.child(key) : place;
      if (typeof item !== "string") this.names(item, inner);
      else if (holdsName(inner.meaning) && item.length < 200) {
        const field = inner.fieldOf(item);
        if (field) pairs.note(field, item);
        this.plain(item, field);
      }
    }
  }

  /** The value with its mentions replaced. A number that held one becomes a string, so that JSON stays valid. */
  redacted(value: Value): string {
    if (value instanceof Passage) return value.redacted();
    let result = "";
    let copied = 0;
    for (const { start, end, value: leaf } of value.leaves) {
      if (leaf instanceof Passage && leaf.mentions.length === 0) continue;
      const text = this.redacted(leaf);
      if (text === leaf.text) continue;
      const hadNoEscapes = end - start === leaf.text.length + 2;
      result += value.text.slice(copied, start) + (hadNoEscapes ? `"${text}"` : JSON.stringify(text));
      copied = end;
    }
    return result + value.text.slice(copied);
  }

  private json(text: string, root: FieldTree, depth: number): JsonValue | undefined {
    const found = readJsonLeaves(text, root);
    if (!found) return undefined;
    const seen = new Map<FieldTree, Map<string, Value>>();
    const leaves = [];
    for (const { start, end, text: decoded, field, place } of found) {
      const siblings = seen.get(place) ?? new Map<string, Value>();
      let value = field?.owner ? undefined : siblings.get(decoded);
      if (!value) {
        const mayNest = mayBeJson(decoded) || decoded.includes("\n");
        value = (mayNest ? this.structured(decoded, place, depth + 1) : undefined) ?? this.plain(decoded, field);
        if (!field?.owner) seen.set(place, siblings.set(decoded, value));
      }
      leaves.push({ start, end, value });
    }
    return { text, leaves };
  }
}
