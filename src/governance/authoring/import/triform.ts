import { z } from "zod";
import { isObject } from "../../../platform/json.js";
import {
  type Conversion,
  type Converted,
  entriesOrNothing,
  type ForeignPrompt,
  noteLeftOver,
  readShape,
  systemMessage,
} from "./conversion.js";
import { convertJinja, defaultsOf, type JinjaVariables } from "./jinja.js";
import { convertMustache } from "./mustache-text.js";

const JSON_TYPES = ["string", "number", "integer", "boolean", "array", "object"];
const text = z.string().optional();
const number = z.number().optional();

const specSchema = z.looseObject({
  name: text,
  slug: text,
  description: text,
  version: z.union([z.string(), z.number().transform(String)]).optional(),
  format: text,
  system: z.string().default(""),
  template: z.string().default(""),
  variables: z
    .array(z.looseObject({ name: z.string(), type: text, required: z.boolean().optional(), description: text }))
    .default([]),
  model_hints: z
    .looseObject({
      temperature: number,
      top_p: number,
      max_tokens: number,
      recommended_models: z.array(z.string()).optional(),
    })
    .optional(),
  output_format: z.looseObject({ type: text, schema: z.record(z.string(), z.unknown()).optional() }).default({}),
  examples: z.array(z.looseObject({ input: z.json(), output: z.json() })).default([]),
  tags: z.array(z.string()).optional(),
  channel: text,
  intent: text,
});

type Spec = z.output<typeof specSchema>;

/** A spec rarely has a name, so the name of its folder is the fallback. */
export function readTriform(data: unknown, nameByPath: string): ForeignPrompt | undefined {
  if (!isObject(data)) return undefined;
  const { spec: inner, ...outer } = data;
  const fields = isObject(inner) ? { ...outer, ...inner } : data;
  if (!("template" in fields || "system" in fields)) return undefined;
  const spec = readShape("Triform", specSchema, fields);
  const [, major, minor = "0"] = /^v?(\d{1,6})(?:\.(\d{1,6}))?(?!\d)/.exec(spec.version ?? "") ?? [];
  const version = major === undefined ? "1.0" : `${Number(major)}.${Number(minor)}`;
  return {
    format: "Triform",
    name: spec.slug ?? spec.name ?? nameByPath,
    version,
    convert(conversion) {
      if (spec.version && !/^v?\d{1,6}(\.\d{1,6}(\.0)?)?$/.test(spec.version)) {
        conversion.notes.add(`The version "${spec.version}" is ${version} here.`);
      }
      return convert(spec, conversion);
    },
  };
}

function convert(spec: Spec, conversion: Conversion): Converted {
  const { description, tags, channel, intent } = spec;
  const unknown = Object.entries(spec).filter(([key]) => !Object.hasOwn(specSchema.shape, key));
  noteLeftOver(conversion, Object.fromEntries(unknown));

  const declared = Object.fromEntries(spec.variables.map((variable) => convertVariable(variable, conversion)));
  const variables: JinjaVariables = { declared, uses: new Map() };
  const convertText = (label: "system" | "template") => {
    const source = { label, text: spec[label] };
    return isMustache(spec, conversion)
      ? convertMustache(source, conversion)
      : convertJinja(source, variables, conversion);
  };
  const messages = systemMessage(convertText("system"));
  const body = convertText("template");
  for (const [name, value] of defaultsOf(variables, conversion)) {
    declared[name] = { ...declared[name], default: declared[name]?.default ?? value };
  }

  const examples = spec.examples.map(({ input, output, ...rest }, index) => {
    noteLeftOver(conversion, rest, `examples.${index}.`);
    if (isObject(input)) conversion.notes.add("An example's input is sent as JSON, and not through the template.");
    return { input, output };
  });
  const frontMatter = {
    display_name: spec.name,
    description,
    tags,
    channel,
    intent,
    variables: entriesOrNothing(Object.entries(declared)),
    model_hints: convertHints(spec, conversion),
    ...convertOutput(spec, conversion),
    examples: examples.length > 0 ? examples : undefined,
    messages,
  };
  return { frontMatter, body };
}

/** A plain `{{ name }}` means the same in every one of these. */
function isMustache({ format, system, template }: Spec, { refusals }: Conversion): boolean {
  if (format !== undefined && !/^(mustache|handlebars|jinja2?|text|plain|markdown)$/i.test(format)) {
    refusals.add(`The template format "${format}" has no equivalent.`);
  }
  if (/^jinja/i.test(format ?? "")) return false;
  return /^(mustache|handlebars)/i.test(format ?? "") || /\{\{[#^!]/.test(system + template);
}

function convertVariable(
  variable: Spec["variables"][number],
  conversion: Conversion,
): [string, Record<string, unknown>] {
  const { name, type, required, description, default: fallback, ...rest } = variable;
  noteLeftOver(conversion, rest, `variables.${name}.`);
  const isKnown = type === undefined || JSON_TYPES.includes(type);
  if (!isKnown) conversion.notes.add(`The type "${type}" of ${name} has no equivalent, so any value is accepted.`);
  return [name, { type: isKnown ? type : undefined, description, required, default: fallback ?? undefined }];
}

function convertHints({ model_hints }: Spec, conversion: Conversion) {
  if (!model_hints) return undefined;
  const { temperature, top_p, max_tokens, recommended_models, ...rest } = model_hints;
  noteLeftOver(conversion, rest, "model_hints.");
  return { temperature, top_p, max_tokens, recommended_models };
}

function convertOutput({ output_format: { type, schema, ...rest } }: Spec, conversion: Conversion) {
  noteLeftOver(conversion, rest, "output_format.");
  const isJson = type === undefined ? schema !== undefined : /^(json|json_schema|json_object|structured)$/.test(type);
  if (isJson) return schema ? { output_schema: schema } : { output_format: "json" };
  if (type && type !== "text")
    conversion.notes.add(`output_format.type "${type}" has no equivalent. The answer is text.`);
  if (schema) conversion.notes.add(`output_format.schema is left out, because the type is "${type}".`);
  return {};
}
