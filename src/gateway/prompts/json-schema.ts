import { Ajv, type ErrorObject, type FormatDefinition, type Options, type ValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { holdsMoreThan, isObject, type JsonObject, withDoubles } from "../../platform/json.js";
import { boundedFormat, boundedPattern, runBounded, type SlowTest } from "./bounded-check.js";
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

/** `uniqueItems` compares every pair, and references can multiply the work at each level of a value. */
const UNCOUNTED_WORK = /"uniqueItems":true|"\$(?:ref|dynamicRef|recursiveRef)":/;

const OPTIONS: Options = {
  ownProperties: true,
  // A misspelt keyword would otherwise be a check that never runs.
  strictSchema: true,
  strictTypes: false,
  strictTuples: false,
  addUsedSchema: false,
  logger: false,
  // To forbid this, Ajv would try each of `patternProperties` on the schema's own names, with no bound.
  allowMatchingProperties: true,
  code: {
    optimize: false,
    regExp: Object.assign((source: string) => boundedPattern(source), { code: "boundedPattern" }),
  },
};

/** Ajv keeps all that it has compiled, so a compiler lives no longer than one load. */
export function createSchemaCompiler(): SchemaCompiler {
  const engines = new Map<string, Ajv>();
  const validators = new Map<string, Validator>();
  const compile = ({ $schema, ...schema }: JsonObject, allErrors: boolean) => {
    const Engine = String($schema).includes("draft-0") ? Ajv : Ajv2020;
    const kind = `${Engine.name} ${allErrors}`;
    const engine = engines.get(kind) ?? withFormats(new Engine({ ...OPTIONS, allErrors }));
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
    const hasUncountedWork = UNCOUNTED_WORK.test(key);
    const validator: Validator = (given) => {
      const value = withDoubles(given);
      const run = (find: ValidateFunction) => runBounded(() => find(value), hasUncountedWork);
      const first = run(findFirst);
      if (first.isValid === undefined) return [tooSlow(first.slowTest, value, names)];
      if (first.isValid) return [];
      findAll ??= compile(schema, true);
      const hasAll = !holdsMoreThan(MAX_VALUES_FOR_ALL_FAULTS, value) && run(findAll).isValid === false;
      const { errors } = hasAll ? findAll : findFirst;
      return (errors ?? []).slice(0, MAX_FAULTS).map((error) => toFault(error, names));
    };
    validators.set(key, validator);
    return validator;
  };
}

function withFormats(engine: Ajv): Ajv {
  addFormats.default(engine);
  for (const [name, format] of Object.entries(engine.formats)) {
    const definition = format instanceof RegExp || typeof format === "function" ? { validate: format } : format;
    if (typeof definition !== "object" || ("type" in definition && definition.type === "number")) continue;
    const { validate, compare } = definition as FormatDefinition<string>;
    const test = typeof validate === "function" ? validate : (text: string) => (validate as RegExp).test(text);
    engine.addFormat(name, { validate: boundedFormat(name, test), compare });
  }
  return engine;
}

/** A value that could not be checked is refused, whatever the check would have found. */
function tooSlow(test: SlowTest | undefined, value: unknown, names: ReadonlySet<string>): SchemaFault {
  const path = formatPath(safeSteps((test && pathTo(test.text, value)) ?? [], names)) || "(root)";
  return { path, message: `takes too long to check against ${test?.rule ?? "the schema"}`, isMissing: false };
}

/** Where this text first stands, as a value or as a key. */
function pathTo(text: string, value: unknown): string[] | undefined {
  if (value === text) return [];
  if (typeof value !== "object" || value === null) return undefined;
  for (const [key, part] of Object.entries(value)) {
    const rest = key === text ? [] : pathTo(text, part);
    if (rest) return [key, ...rest];
  }
  return undefined;
}

/** A key that the schema does not name is the caller's data and may be a person, so it is shown as `*`. */
function safeSteps(keys: readonly string[], names: ReadonlySet<string>): Step[] {
  return keys.map((key) => (names.has(key) ? key : /^\d{1,5}$/.test(key) ? Number(key) : "*"));
}

function toFault({ instancePath, keyword, params, message }: ErrorObject, names: ReadonlySet<string>): SchemaFault {
  const steps = safeSteps(instancePath.split("/").slice(1), names);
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
