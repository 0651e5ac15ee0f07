import { z } from "zod";
import { DEFAULT_VARIANT } from "../../../gateway/prompts/front-matter.js";
import { isObject, type JsonObject } from "../../../platform/json.js";
import {
  type Conversion,
  type Converted,
  entriesOrNothing,
  type ForeignPrompt,
  nativeNames,
  noteLeftOver,
  readShape,
} from "./conversion.js";
import { convertJinja, defaultsOf, type JinjaVariables } from "./jinja.js";

const jsonObject = z.record(z.string(), z.unknown());
// YAML reads a bare null in a list of types as no value.
const typeName = z
  .string()
  .nullable()
  .transform((type) => type ?? "null");

const variableSchema = z.looseObject({
  type: z.union([typeName, z.array(typeName)]).optional(),
  description: z.string().optional(),
  trusted: z.boolean().optional(),
  validation_required: z.boolean().optional(),
});

const fileSchema = z.looseObject({
  name: z.string(),
  role: z.enum(["system", "user", "assistant"]).default("user"),
  body: z.string(),
  variables: z.record(z.string(), variableSchema).default({}),
  variants: z.record(z.string(), z.looseObject({ body: z.string(), metadata: jsonObject.optional() })).default({}),
  output_model: z.unknown().optional(),
  metadata: jsonObject.optional(),
});

type File = z.output<typeof fileSchema>;

export function readPromptingPress(data: unknown): ForeignPrompt | undefined {
  if (!isObject(data) || !("body" in data || "role" in data)) return undefined;
  const file = readShape("Prompting Press", fileSchema, data);
  return { format: "Prompting Press", name: file.name, convert: (conversion) => convert(file, conversion) };
}

function convert(file: File, conversion: Conversion): Converted {
  const { name: _, role, body, variables: declared, variants, output_model, metadata, ...rest } = file;
  noteLeftOver(conversion, rest);
  const variables: JinjaVariables = { declared, uses: new Map() };
  // A template's body is always the user's message, so wording in another role goes before an empty one.
  const wordingOf = (label: string, text: string) => {
    const converted = convertJinja({ label, text }, variables, conversion);
    return role === "user" ? { body: converted } : { body: "", messages: { [role]: { role, body: converted } } };
  };
  if (role !== "user") conversion.notes.add(`The wording is a message of role ${role}. The user's message is empty.`);

  const main = wordingOf("body", body);
  const usedByBody = new Set(variables.uses.keys());
  const [, ...names] = nativeNames(conversion, "variant", [DEFAULT_VARIANT, ...Object.keys(variants)]);
  const nativeVariants = Object.entries(variants).map(([name, { body, metadata, ...rest }], index) => {
    noteLeftOver(conversion, rest, `variants.${name}.`);
    return [names[index], { ...wordingOf(`variants.${name}.body`, body), metadata }] as const;
  });

  const defaults = defaultsOf(variables, conversion);
  const nativeVariables = Object.keys({ ...declared, ...Object.fromEntries(defaults) }).map((name) => {
    const variable = convertVariable(name, declared[name] ?? {}, conversion);
    const isOptional =
      !variables.uses.get(name)?.some(({ isNeeded }) => isNeeded) || [variable.type].flat().includes("null");
    if (!isOptional && !usedByBody.has(name)) {
      conversion.notes.add(`Only a variant uses ${name}, but every call must send it.`);
    }
    return [name, { ...variable, required: isOptional ? false : undefined, default: defaults.get(name) }] as const;
  });
  const frontMatter = {
    metadata,
    output_model,
    variables: entriesOrNothing(nativeVariables),
    messages: main.messages,
    variants: entriesOrNothing(nativeVariants),
  };
  return { frontMatter, body: main.body };
}

function convertVariable(name: string, variable: z.output<typeof variableSchema>, conversion: Conversion): JsonObject {
  const { type, description, trusted, validation_required, origin, ...rest } = variable;
  noteLeftOver(conversion, rest, `variables.${name}.`);
  if (validation_required) {
    conversion.notes.add(
      `variables.${name}.validation_required: its validator is in your code. Give the variable a constraint, such as maxLength, and set it again.`,
    );
  }
  // Early releases wrote origin: trusted, untrusted or external.
  return { type, description, trusted: trusted ?? (origin === undefined ? undefined : origin === "trusted") };
}
