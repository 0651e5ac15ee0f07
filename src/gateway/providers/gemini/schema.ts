import { isObject, type JsonObject } from "../../../platform/json.js";

const PLAIN = new Set("type format title description required minItems maxItems minimum maximum".split(" "));
const NESTED = new Set(["items", "prefixItems", "additionalProperties", "anyOf", "oneOf"]);
const NAMED = new Set(["properties", "$defs"]);

/**
 * The part of a schema that Gemini takes. What is left out only loosens it, and the answer is checked against the
 * whole. Undefined when it refers to something that would be left out.
 */
export function geminiSchema(root: JsonObject): unknown {
  let fits = true;

  function prune(schema: unknown): unknown {
    if (Array.isArray(schema)) return schema.map(prune);
    if (!isObject(schema)) return schema;
    if (typeof schema.$ref === "string") {
      fits &&= schema !== root && /^#(\/\$defs\/[^/]+)?$/.test(schema.$ref);
      return { $ref: schema.$ref };
    }
    // These cannot be left out, because `additionalProperties` or `items` would then forbid what they allow.
    fits &&= schema.patternProperties === undefined && !Array.isArray(schema.items);

    const kept: JsonObject = {};
    for (const [keyword, value] of Object.entries(schema)) {
      if (PLAIN.has(keyword)) kept[keyword] = value;
      else if (NESTED.has(keyword)) kept[keyword] = prune(value);
      else if (NAMED.has(keyword) && isObject(value)) {
        kept[keyword] = Object.fromEntries(Object.entries(value).map(([name, child]) => [name, prune(child)]));
      }
    }
    const choices = "const" in schema ? [schema.const] : schema.enum;
    if (Array.isArray(choices) && choices.every((choice) => ["string", "number"].includes(typeof choice))) {
      kept.enum = choices;
    }
    return kept;
  }

  const pruned = prune(root);
  return fits ? pruned : undefined;
}
