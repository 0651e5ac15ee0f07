import { isObject, type JsonObject } from "../../../platform/json.js";

const KEYWORDS = new Set(
  `type title description enum const anyOf $ref $defs properties required additionalProperties items minItems maxItems
  pattern format minimum maximum exclusiveMinimum exclusiveMaximum multipleOf`.split(/\s+/),
);
const FORMATS = new Set<unknown>("date-time time date duration email hostname ipv4 ipv6 uuid".split(" "));
const MAX_DEPTH = 10;

/** Whether OpenAI's strict mode takes this schema as it stands. In doubt it says no, since a schema that OpenAI refuses fails the call. */
export function fitsStrictMode(schema: JsonObject): boolean {
  return schema.anyOf === undefined && fits(schema, 0);
}

function fits(schema: unknown, depth: number): boolean {
  if (!isObject(schema) || depth > MAX_DEPTH) return false;
  const keywords = Object.keys(schema);
  if (!keywords.every((keyword) => KEYWORDS.has(keyword))) return false;
  if (typeof schema.$ref === "string") return keywords.length === 1 && /^#(\/\$defs\/[^/]+)?$/.test(schema.$ref);
  if (schema.type === undefined && schema.anyOf === undefined) return false;
  if (schema.format !== undefined && !FORMATS.has(schema.format)) return false;

  const types = [schema.type].flat();
  if (types.includes("object") && !isClosed(schema)) return false;
  const children = [schema.properties, schema.$defs, schema.anyOf].flatMap((group) => Object.values(group ?? {}));
  if (types.includes("array")) children.push(schema.items);
  return children.every((child) => fits(child, depth + 1));
}

/** Every property is required, and no other is allowed. */
function isClosed({ properties, required, additionalProperties }: JsonObject): boolean {
  if (additionalProperties !== false || !isObject(properties) || !Array.isArray(required)) return false;
  const names = Object.keys(properties);
  return names.length === required.length && names.every((name) => required.includes(name));
}
