import { isObject } from "../../../platform/json.js";
import type { Tool } from "../draft-prompt.js";
import { FieldTree } from "./field-tree.js";
import type { Reader } from "./reader.js";

const SYNTAX = new Set(["type", "format", "$ref", "$schema", "$id"]);
const SAMPLES = new Set(["enum", "const", "default", "examples", "example"]);
const IDENTIFIER = /^[\w$-]*$/;

/** Reads the text of a tool that a request declares. The result gives the tool with that text redacted. */
export function readTool(tool: Tool, reader: Reader): () => Tool {
  const anywhere = new FieldTree();

  function readText(text: string, place: FieldTree): () => string {
    const passage = reader.plain(text, place.fieldOf(text));
    return () => passage.redacted();
  }

  // A property's name changes only if it is no identifier, and then alike in "properties" and in "required".
  const readName = (name: string) => (IDENTIFIER.test(name) ? () => name : readText(name, anywhere));

  /** `place` is the property that the schema describes, and `inSample` whether this is one of its values. */
  function read(node: unknown, keyword: string, place: FieldTree, inSample: boolean): () => unknown {
    if (Array.isArray(node)) {
      const items = node.map((item) => read(item, keyword, place, inSample));
      return () => items.map((item) => item());
    }
    if (isObject(node)) {
      const named = inSample || keyword === "properties";
      const entries = Object.entries(node).map(([key, item]) => {
        const value = named ? read(item, "", place.child(key), inSample) : read(item, key, place, SAMPLES.has(key));
        return [readName(key), value] as const;
      });
      return () => Object.fromEntries(entries.map(([key, value]) => [key(), value()]));
    }
    if ((typeof node === "number" || typeof node === "bigint") && inSample) {
      const digits = readText(String(node), place);
      return () => (digits() === String(node) ? node : digits());
    }
    if (typeof node !== "string" || SYNTAX.has(keyword)) return () => node;
    return keyword === "required" ? readName(node) : readText(node, inSample ? place : anywhere);
  }

  const { name, ...rest } = tool;
  const redacted = read(rest, "", anywhere, false);
  return () => ({ name, ...(redacted() as Omit<Tool, "name">) });
}
