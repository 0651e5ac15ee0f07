import { z } from "zod";
import { taskPatternSchema } from "../../platform/config/task-pattern.js";

export const DEFAULT_VARIANT = "default";
export const DEFAULT_PRIORITY = 100;

const jsonObject = z.record(z.string(), z.unknown());
const name = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]{0,63}$/, "expected up to 64 letters, digits, dots, dashes or underscores");
const jsonType = z.enum(["string", "number", "integer", "boolean", "array", "object", "null"]);
const outputFormat = z.enum(["text", "json"]);

const wordingFields = {
  body: z.string().optional(),
  file: z.string().optional().describe("A file under prompts/, relative to this template."),
};
const hasOneWording = ({ body, file }: { body?: string; file?: string }) =>
  (body === undefined) !== (file === undefined);

const messages = z
  .record(
    name,
    z
      .strictObject({ role: z.enum(["system", "user", "assistant"]), ...wordingFields })
      .refine(hasOneWording, "give either body or file"),
  )
  .describe("Named messages that go before the body, in this order.");

const samplingFields = {
  temperature: z.number().min(0).max(2).optional(),
  top_p: z.number().min(0).max(1).optional(),
  max_tokens: z.int().positive().optional(),
};

export const toolSchema = z.strictObject({
  name: z.string().regex(/^[A-Za-z_][\w-]{0,63}$/, "expected up to 64 letters, digits, dashes or underscores"),
  description: z.string().optional(),
  parameters: jsonObject.optional().describe("A JSON Schema of the arguments."),
  strict: z.boolean().optional(),
});

const variableSchema = z
  .looseObject({
    type: z.union([jsonType, z.array(jsonType).min(1)]).optional(),
    description: z.string().optional(),
    required: z
      .union([z.boolean(), z.array(z.string())])
      .optional()
      .describe("False makes the variable optional. A list is JSON Schema's own, for an object's properties."),
    default: z.unknown().optional(),
    trusted: z.boolean().optional().describe("False wraps the value in <untrusted> tags."),
    pii: z.string().optional().describe("Redact the whole value as this type, such as PERSON."),
    validation_required: z.boolean().optional().describe("Refuse to load unless the variable has a constraint."),
  })
  .describe("Any other key is a JSON Schema constraint.");

const commonFields = {
  id: z.string().regex(/^[a-z][a-z0-9]*(_[a-z0-9]+)*$/, "expected lower-case words joined by underscores"),
  version: z
    .union([z.string(), z.number()])
    .transform(String)
    .pipe(z.string().regex(/^(0|[1-9]\d{0,5})(\.(0|[1-9]\d{0,5}))?$/, "expected MAJOR.MINOR, such as 1.0")),
  status: z.enum(["active", "draft", "archived"]).default("active"),
  description: z.string().optional(),
  display_name: z.string().optional(),
  tags: z.array(z.string()).default([]),
  metadata: jsonObject.optional().describe("Stored and echoed, never read."),
  required_placeholders: z.array(z.string()).default([]),
  variables: z.record(z.string(), variableSchema).default({}),
  input_schema: jsonObject.optional().describe("A JSON Schema of the whole payload."),
};

export const systemFrontMatterSchema = z.strictObject(commonFields);

export const welfareFrontMatterSchema = z.strictObject({
  ...commonFields,
  style_token: z
    .string()
    .regex(/^(?!(SYS|MEM)$)[A-Z][A-Z0-9_]*$/, "expected a word in capitals, other than SYS and MEM")
    .optional(),
  attach: z
    .array(z.strictObject({ task: taskPatternSchema, priority: z.int().default(DEFAULT_PRIORITY) }))
    .default([])
    .describe("Tasks that always get this snippet. A lower priority comes first."),
});

export const situationFrontMatterSchema = z.strictObject({
  ...commonFields,
  channel: z.string().optional(),
  intent: z.string().optional(),
  visibility: z.enum(["private", "public"]).default("private").describe("A public task can be browsed with no key."),
  output_format: outputFormat.optional(),
  output_schema: jsonObject.optional().describe("A JSON Schema that the answer must meet."),
  output_model: z.unknown().optional().describe("Stored and echoed, never read."),
  examples: z
    .array(z.strictObject({ input: z.json(), output: z.json() }))
    .default([])
    .describe("Few-shot pairs, sent as written."),
  messages: messages.default({}),
  variants: z
    .record(
      name.refine((variant) => variant !== DEFAULT_VARIANT, '"default" is the name of the body itself'),
      z
        .strictObject({
          ...wordingFields,
          messages: messages.optional().describe("Replaces the template's messages for this variant."),
          weight: z.number().min(0).max(100).default(0).describe("The percentage of calls that get this variant."),
          metadata: jsonObject.optional(),
        })
        .refine(hasOneWording, "give either body or file"),
    )
    .default({}),
  model_hints: z.strictObject({ ...samplingFields, recommended_models: z.array(z.string()).default([]) }).prefault({}),
  configs: z
    .record(
      name,
      z.strictObject({
        description: z.string().optional(),
        model: z.string().optional().describe("Goes first, if the task's route in the model matrix has it."),
        parameters: z.strictObject(samplingFields).default({}),
        output_format: outputFormat.optional(),
        variant: name.optional(),
        status: z.enum(["active", "draft", "archived"]).default("active"),
      }),
    )
    .default({}),
  default_config: name.optional().describe("Without it, the first active config."),
  tools: z.array(toolSchema).default([]),
  attachments: z.boolean().default(false).describe("Accept images and PDFs, which cannot be redacted."),
  cache: z.strictObject({ ttl_seconds: z.int().positive() }).optional(),
});

export type CommonFrontMatter = z.output<typeof systemFrontMatterSchema>;
export type WelfareFrontMatter = z.output<typeof welfareFrontMatterSchema>;
export type SituationFrontMatter = z.output<typeof situationFrontMatterSchema>;
export type TaskConfig = SituationFrontMatter["configs"][string];
