import { Ajv, type ErrorObject, type Options, type ValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { holdsMoreThan, isObject, type JsonObject, withDoubles } from "../../platform/json.js";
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
/** Ajv keeps every fault that it finds, so in a value larger than this only the first is looked for. */
const MAX_VALUES_FOR_ALL_FAULTS = 20_000;

const OPTIONS: Options = {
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
  const engines = new Map<string, Ajv>();
  const validators = new Map<string, Validator>();
  const compile = ({ $schema, ...schema }: JsonObject, allErrors: boolean) => {
    const Engine = String($schema).includes("draft-0") ? Ajv : Ajv2020;
    const kind = `${Engine.name} ${allErrors}`;
    const engine = engines.get(kind) ?? addFormats.default(new Engine({ ...OPTIONS, allErrors }));
    engines.set(kind, engine);
    return engine.compile(schema);
  };
  return (schema) => {
    const key = JSON.stringify(schema);
    const known = validators.get(key);
    if (known) return known;
    const findFirst = compile(schema, false);
    let findAll: ValidateFunction | undefined;
    const names = propertyNames(schema, new Set());
    const validator: Validator = (given) => {
      const value = withDoubles(given);
      if (findFirst(value)) return [];
      findAll ??= compile(schema, true);
      const { errors } = holdsMoreThan(MAX_VALUES_FOR_ALL_FAULTS, value) || findAll(value) ? findFirst : findAll;
      return (errors ?? []).slice(0, MAX_FAULTS).map((error) => toFault(error, names));
    };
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
