import { z } from "zod";
import { DEFAULT_VARIANT } from "../../../gateway/prompts/front-matter.js";
import { isObject, tryParseJson } from "../../../platform/json.js";
import {
  type Conversion,
  type Converted,
  entriesOrNothing,
  type ForeignPrompt,
  nativeNames,
  noteLeftOver,
  readShape,
  systemMessage,
} from "./conversion.js";
import { convertPrimitiveText } from "./primitive-text.js";

const isBlank = (value: unknown) => typeof value === "string" && value.trim() === "";
const fromText = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => {
    if (typeof value !== "string") return value;
    return isBlank(value) ? undefined : (tryParseJson(value.replace(/^\./, "0.")) ?? value);
  }, schema.optional());

const status = z.enum(["active", "draft", "archived"]);
const number = fromText(z.number({ error: "expected a number" }));
const jsonSchema = fromText(z.record(z.string(), z.unknown(), { error: "expected a JSON object" }));

const configSchema = z.looseObject({
  name: z.string(),
  description: z.string().optional(),
  status: status.optional(),
  isActive: z.boolean().optional(),
  provider: z.string().optional(),
  model: z.string().optional(),
  systemPrompt: z.string().default(""),
  userPromptTemplate: z.string(),
  temperature: number,
  topP: number,
  maxTokens: number,
  outputFormat: z.enum(["text", "json"]).optional(),
});

const fileSchema = z.looseObject({
  prompt: z.looseObject({
    key: z.string(),
    displayName: z.string().optional(),
    description: z.string().optional(),
    status: status.default("draft"),
    inputSchema: jsonSchema,
    outputSchema: jsonSchema,
  }),
  configs: z.tuple([configSchema], configSchema),
});

type File = z.output<typeof fileSchema>;
type Config = z.output<typeof configSchema>;

export function readPrimitive(data: unknown): ForeignPrompt | undefined {
  if (!isObject(data) || !isObject(data.prompt)) return undefined;
  const file = readShape("Primitive", fileSchema, data);
  return { format: "Primitive", name: file.prompt.key, convert: (conversion) => convert(file, conversion) };
}

/** The active config's wording is the body. Other wording becomes a variant that only its config asks for. */
function convert({ prompt, configs, ...otherTables }: File, conversion: Conversion): Converted {
  const { key: _, displayName, description, status, inputSchema, outputSchema, ...rest } = prompt;
  noteLeftOver(conversion, otherTables);
  noteLeftOver(conversion, rest, "prompt.");
  const active =
    configs.find(({ isActive }) => isActive) ??
    configs.find(({ status = "active" }) => status === "active") ??
    configs[0];
  const names = nativeNames(
    conversion,
    "config",
    configs.map(({ name }) => name),
  );
  const wordingOf = ({ name, systemPrompt, userPromptTemplate }: Config) => ({
    messages: systemMessage(
      convertPrimitiveText({ label: `systemPrompt of "${name}"`, text: systemPrompt }, conversion),
    ),
    body: convertPrimitiveText({ label: `userPromptTemplate of "${name}"`, text: userPromptTemplate }, conversion),
  });

  const main = wordingOf(active);
  const variants = new Map<string, object>();
  const nativeConfigs = configs.map((config, index) => {
    const name = names[index] ?? "";
    const wording = wordingOf(config);
    let variant: string | undefined;
    if (JSON.stringify(wording) !== JSON.stringify(main)) {
      variant = name === DEFAULT_VARIANT ? `${name}.config` : name;
      variants.set(variant, { body: wording.body, messages: wording.messages ?? (main.messages && {}) });
    }
    if (outputSchema && config.outputFormat === "text") {
      conversion.notes.add(`outputFormat "text" of "${config.name}" gives way to the output schema.`);
    }
    return [name, { ...convertSettings(config, conversion), variant }] as const;
  });
  conversion.notes.add("Primitive leaves a missing variable empty. Here it is an error, unless it is optional.");
  conversion.notes.add("Primitive joins a list's items with commas. Here a list or an object goes in as JSON.");

  const frontMatter = {
    status,
    display_name: displayName,
    description: description || undefined,
    input_schema: inputSchema,
    output_schema: outputSchema,
    messages: main.messages,
    variants: entriesOrNothing([...variants]),
    configs: entriesOrNothing(nativeConfigs),
    default_config: (active.status ?? "active") === "active" ? names[configs.indexOf(active)] : undefined,
  };
  return { frontMatter, body: main.body };
}

function convertSettings(config: Config, conversion: Conversion) {
  const { name, description, status, provider, model, temperature, topP, maxTokens, outputFormat } = config;
  const unknown = Object.entries(config).filter(([key]) => !Object.hasOwn(configSchema.shape, key));
  noteLeftOver(conversion, Object.fromEntries(unknown), `configs.${name}.`);
  if (provider) conversion.notes.add(`The provider "${provider}": config/models.yaml decides who serves a model.`);
  const parameters = Object.entries({ temperature, top_p: topP, max_tokens: maxTokens });
  return {
    description: description || undefined,
    status,
    model,
    parameters: entriesOrNothing(parameters.filter(([, value]) => value !== undefined)),
    output_format: outputFormat,
  };
}
