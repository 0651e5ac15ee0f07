import { isObject, type JsonObject } from "../../platform/json.js";

export function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function stringsOf(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === "string") : [];
}

/** A copy of a JSON Schema with nothing but its types. */
export function typesOnly(schema: unknown): JsonObject {
  const { type, properties, items } = objectOf(schema);
  const inner = Object.entries(objectOf(properties)).map(([name, property]) => [name, typesOnly(property)]);
  return { type, properties: Object.fromEntries(inner), items: items === undefined ? undefined : typesOnly(items) };
}

/** Takes these property paths out of the schema's `required` lists, at any depth. */
export function makeOptional(schema: JsonObject, optional: ReadonlySet<string>): void {
  eachObjectSchema(schema, "", (part, prefix) => {
    if (part.required) part.required = stringsOf(part.required).filter((name) => !optional.has(prefix + name));
  });
}

/** Adds the path of each property that the schema lets a payload leave out or set to null. */
export function collectOptional(schema: JsonObject, optional: Set<string>): void {
  eachObjectSchema(schema, "", (part, prefix) => {
    for (const [name, property] of Object.entries(objectOf(part.properties))) {
      const isNullable = prefix !== "" && stringsOf(objectOf(property).type).includes("null");
      if (isNullable || !stringsOf(part.required).includes(name)) optional.add(prefix + name);
    }
  });
}

/** One schema for a payload that several wordings read. Where two describe a property, the first wins. */
export function mergeInputSchemas(schemas: readonly JsonObject[]): JsonObject {
  return {
    ...schemas[0],
    // The first pass settles the order of the properties, and the second their values.
    properties: Object.assign({}, ...[...schemas, ...schemas.toReversed()].map((schema) => schema.properties)),
    required: [...new Set(schemas.flatMap((schema) => stringsOf(schema.required)))],
  };
}

function eachObjectSchema(schema: JsonObject, prefix: string, visit: (part: JsonObject, prefix: string) => void): void {
  visit(schema, prefix);
  if (isObject(schema.items)) eachObjectSchema(schema.items, prefix, visit);
  for (const [name, property] of Object.entries(objectOf(schema.properties))) {
    eachObjectSchema(objectOf(property), `${prefix}${name}.`, visit);
  }
}
