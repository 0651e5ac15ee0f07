import { Ajv, type ErrorObject, type Options } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { isObject, type JsonObject } from "../json.js";
import { formatPath, type Step } from "./language/nodes.js";

export interface SchemaFault {
  path: string;
  message: string;
  isMissing: boolean;
}

export type Validator = (value: unknown) => SchemaFault[];

/** Throws Ajv's own error for a schema that is not valid. */
export type SchemaCompiler = (schema: JsonObject) => Validator;

const MAX_FAULTS = 100;

const OPTIONS: Options = {
  allErrors: true,
  ownProperties: true,
  // A misspelt keyword would otherwise be a check that never runs.
  strictSchema: true,
  strictTypes: false,
  strictTuples: false,
  addUsedSchema: false,
  logger: false,
  code: { optimize: false },
};

/** Ajv keeps all that it has compiled, so a compiler lives no longer than one load. */
export function createSchemaCompiler(): SchemaCompiler {
  const engines = new Map<typeof Ajv, Ajv>();
  const validators = new Map<string, Validator>();
  const engineFor = (schema: JsonObject) => {
    const Engine = String(schema.$schema).includes("draft-0") ? Ajv : Ajv2020;
    const engine = engines.get(Engine) ?? addFormats.default(new Engine(OPTIONS));
    engines.set(Engine, engine);
    return engine;
  };
  return (schema) => {
    const key = JSON.stringify(schema);
    const known = validators.get(key);
    if (known) return known;
    const { $schema: _draft, ...body } = schema;
    const validate = engineFor(schema).compile(body);
    const names = propertyNames(schema, new Set());
    const validator: Validator = (value) =>
      validate(value) ? [] : (validate.errors ?? []).slice(0, MAX_FAULTS).map((error) => toFault(error, names));
    validators.set(key, validator);
    return validator;
  };
}

/** A key that the schema does not name is the caller's data and may be a person, so it is shown as `*`. */
function toFault({ instancePath, keyword, params, message }: ErrorObject, names: ReadonlySet<string>): SchemaFault {
  const steps = instancePath
    .split("/")
    .slice(1)
    .map((step): Step => (names.has(step) ? step : /^\d{1,5}$/.test(step) ? Number(step) : "*"));
  if (keyword === "required") {
    return { path: formatPath([...steps, params.missingProperty]), message: "is missing", isMissing: true };
  }
  const allowed = keyword === "enum" ? `: ${JSON.stringify(params.allowedValues)}` : "";
  return { path: formatPath(steps) || "(root)", message: `${message}${allowed}`, isMissing: false };
}

function propertyNames(schema: unknown, names: Set<string>): Set<string> {
  if (typeof schema !== "object" || schema === null) return names;
  if (isObject(schema) && isObject(schema.properties)) for (const name in schema.properties) names.add(name);
  for (const part of Object.values(schema)) propertyNames(part, names);
  return names;
}

export function describeFaults(faults: readonly SchemaFault[]): string {
  return faults
    .slice(0, 10)
    .map(({ path, message }) => `${path} ${message}`)
    .join("; ");
}
