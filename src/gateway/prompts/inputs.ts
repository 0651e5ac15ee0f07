import { LoadError, type Problem } from "../../platform/config/problem.js";
import { messageOf } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import type { CommonFrontMatter } from "./front-matter.js";
import type { SchemaCompiler, Validator } from "./json-schema.js";
import { inferSchema } from "./language/infer-schema.js";
import type { Node } from "./language/nodes.js";
import type { InputRules } from "./language/render.js";
import { collectOptional, makeOptional, objectOf, stringsOf, typesOnly } from "./schema-shapes.js";
import type { TemplateFile } from "./template-file.js";

/** What one wording asks of a payload. */
export interface Inputs extends InputRules {
  /** Declared in the front matter or, where that is silent, inferred from the text. */
  schema: JsonObject;
  required: readonly string[];
  defaults: JsonObject;
  validate?: Validator;
}

export interface InputsContext {
  compileSchema: SchemaCompiler;
  piiTypes: ReadonlySet<string>;
  /** SYS, MEM and the style tokens. */
  reservedNames: ReadonlySet<string>;
}

type File = TemplateFile<CommonFrontMatter>;

const NOT_CONSTRAINTS = ["type", "description", "title", "default", "examples"];

export function compileInputs(file: File, nodes: readonly Node[], context: InputsContext): Inputs {
  const whole = file.value.input_schema;
  const { declared, required, ...rules } = readDeclarations(file, context);
  const { schema: inferred, optional, isTyped } = inferSchema(nodes, declared);
  makeOptional({ properties: inferred.properties }, optional);
  for (const name of inferred.required ?? []) {
    if (!Object.hasOwn(declared, name) && !optional.has(name)) required.add(name);
  }
  for (const name of [...Object.keys(rules.defaults), ...context.reservedNames]) required.delete(name);
  collectOptional({ properties: declared, required: [...required] }, optional);

  const properties: JsonObject = {};
  // Whether a name inside a section is the payload's or an item's is only known when rendering, which reports it.
  const constraints: JsonObject = {};
  for (const name of new Set([...Object.keys({ ...declared, ...inferred.properties }), ...required])) {
    const own = objectOf(declared[name]);
    const hasShape = "properties" in own || "items" in own || "$ref" in own;
    const guess = hasShape ? {} : objectOf(inferred.properties?.[name]);
    properties[name] = { ...guess, ...own };
    constraints[name] = { ...typesOnly(guess), ...own };
  }
  const needsValidator = isTyped || whole !== undefined || Object.keys(declared).length > 0;
  return {
    ...rules,
    optional,
    required: [...required],
    schema: { ...whole, type: "object", properties, required: [...required] },
    validate: needsValidator
      ? compileValidator(file, { ...whole, properties: constraints, required: [] }, rules.defaults, context)
      : undefined,
  };
}

function readDeclarations({ value, problemAt }: File, { piiTypes, reservedNames }: InputsContext) {
  const { variables, input_schema: whole, required_placeholders } = value;
  const properties = objectOf(whole?.properties);
  const problems: Problem[] = [];
  const result = {
    declared: {} as Record<string, JsonObject>,
    required: new Set([...required_placeholders, ...stringsOf(whole?.required)]),
    defaults: {} as JsonObject,
    untrusted: new Set<string>(),
    pii: new Map<string, string>(),
  };
  for (const name of Object.keys({ ...properties, ...variables })) {
    const isInSchema = Object.hasOwn(properties, name);
    const fault = (message: string, remedy: string) =>
      problems.push(
        problemAt(isInSchema ? ["input_schema", "properties", name] : ["variables", name], "schema", message, remedy),
      );
    const { trusted, pii, validation_required, required, ...rest } = {
      ...objectOf(properties[name]),
      ...variables[name],
    };
    const schema = Array.isArray(required) ? { ...rest, required } : rest;
    result.declared[name] = schema;
    if (required === true || (required !== false && !isInSchema)) result.required.add(name);
    if (schema.default !== undefined) result.defaults[name] = schema.default;
    if (trusted === false) result.untrusted.add(name);
    if (pii !== undefined) result.pii.set(name, pii);

    if (required === false && result.required.has(name))
      fault(`${name} is both required and not.`, "Keep one of the two.");
    if (reservedNames.has(name)) fault(`${name} is a name that the gateway fills.`, "Rename the variable.");
    if (pii !== undefined && !piiTypes.has(pii)) {
      fault(`${name} has the unknown pii type ${pii}.`, `Use one of ${[...piiTypes].join(", ")}.`);
    }
    if (validation_required && Object.keys(schema).every((key) => NOT_CONSTRAINTS.includes(key))) {
      fault(`${name} has validation_required but no constraint.`, "Add one, such as maxLength, pattern or enum.");
    }
  }
  if (problems.length > 0) throw new LoadError(problems);
  return result;
}

function compileValidator(file: File, schema: JsonObject, defaults: JsonObject, context: InputsContext): Validator {
  const key = file.value.input_schema ? "input_schema" : "variables";
  const fail = (path: string[], message: string) =>
    new LoadError([file.problemAt(path, "schema", message, "Correct it.")]);
  let validate: Validator;
  try {
    validate = context.compileSchema(schema);
  } catch (error) {
    throw fail([key], `${key} is not a valid JSON Schema: ${messageOf(error)}.`);
  }
  const fault = validate(defaults).find(({ path }) => Object.hasOwn(defaults, path));
  if (fault) throw fail([key, fault.path], `The default of ${fault.path} ${fault.message}.`);
  return validate;
}
