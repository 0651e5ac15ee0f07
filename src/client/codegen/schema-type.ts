import { objectOf, stringsOf } from "../../gateway/prompts/schema-shapes.js";
import { isObject, type JsonObject } from "../../platform/json.js";

/** A required placeholder of no stated type takes anything but null. */
const ANY_VALUE = "NonNullable<unknown>";
const PRIMITIVES: Record<string, string> = {
  string: "string",
  number: "number",
  integer: "number",
  boolean: "boolean",
  null: "null",
};

interface Context {
  root: JsonObject;
  /** A payload is the caller's to write, so its arrays may be read-only and its optional values null. */
  isInput: boolean;
  /** The references being expanded. One that recurs becomes `unknown`. */
  open: readonly string[];
  indent: string;
}

/** The TypeScript type of a JSON Schema. What a type cannot say, such as a pattern, is left to the run-time check. */
export function typeOfSchema(schema: JsonObject, isInput: boolean): string {
  return typeOf(schema, { root: schema, isInput, open: [], indent: "" });
}

export function docComment(text: unknown, indent: string): string {
  return typeof text === "string"
    ? `${indent}/** ${text.replace(/\s+/g, " ").replaceAll("*/", "* /").trim()} */\n`
    : "";
}

function typeOf(schema: unknown, context: Context): string {
  if (!isObject(schema)) return schema === false ? "never" : "unknown";
  if ("const" in schema) return JSON.stringify(schema.const);
  if (Array.isArray(schema.enum)) return union(schema.enum.map((value) => JSON.stringify(value)));
  const types = [schema.type ?? (schema.properties ? "object" : [])]
    .flat()
    .map((type) => typeNamed(String(type), schema, context));
  const each = (list: unknown) => (Array.isArray(list) ? list.map((part) => typeOf(part, context)) : []);
  const unions = [types, each(schema.anyOf), each(schema.oneOf)].filter((members) => members.length > 0).map(union);
  const parts = [...unions, ...each(schema.allOf), referenced(schema.$ref, context)].filter(
    (part) => part !== "unknown",
  );
  return parts.length > 1 ? parts.map((part) => `(${part})`).join(" & ") : (parts[0] ?? "unknown");
}

function typeNamed(type: string, schema: JsonObject, context: Context): string {
  if (type === "object") return objectType(schema, context);
  if (type === "integer" && (context.isInput || allowsLargeIntegers(schema))) return "number | bigint";
  if (type !== "array") return PRIMITIVES[type] ?? "unknown";
  return `${context.isInput ? "ReadonlyArray" : "Array"}<${schema.prefixItems ? "unknown" : typeOf(schema.items, context)}>`;
}

/** Most integers are counts, so an output is typed as a possible `bigint` only where its schema expects large ones. */
function allowsLargeIntegers({ format, minimum, maximum }: JsonObject): boolean {
  return format === "int64" || [minimum, maximum].some((bound) => Math.abs(Number(bound)) > Number.MAX_SAFE_INTEGER);
}

function objectType(schema: JsonObject, context: Context): string {
  const properties = Object.entries(objectOf(schema.properties));
  if (properties.length === 0) {
    const values = typeOf(schema.additionalProperties, context);
    // An interface has no index signature, so `object` is what accepts one.
    return context.isInput && values === "unknown" ? "object" : `Record<string, ${values}>`;
  }
  const indent = `${context.indent}  `;
  const isPayload = context.isInput && schema === context.root;
  const lines = properties.map(([name, property]) => {
    const type = typeOf(property, { ...context, indent });
    const key = /^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name);
    const line = stringsOf(schema.required).includes(name)
      ? `${key}: ${context.isInput && type === "unknown" ? ANY_VALUE : type}`
      : `${key}?: ${isPayload ? union([type, "null"]) : type}`;
    return `${docComment(objectOf(property).description, indent)}${indent}${line};\n`;
  });
  return `{\n${lines.join("")}${context.indent}}`;
}

function referenced(reference: unknown, context: Context): string {
  if (typeof reference !== "string" || !reference.startsWith("#/") || context.open.includes(reference))
    return "unknown";
  const target = reference
    .slice(2)
    .split("/")
    .reduce<unknown>((part, step) => objectOf(part)[step], context.root);
  return typeOf(target, { ...context, open: [...context.open, reference] });
}

export function union(members: readonly string[]): string {
  return members.includes("unknown") ? "unknown" : [...new Set(members)].join(" | ") || "never";
}
