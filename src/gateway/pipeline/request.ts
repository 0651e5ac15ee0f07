import { z } from "zod";
import { printableName } from "../../platform/parse-input.js";
import { toolCallSchema } from "../calls/event.js";
import { toolSchema } from "../prompts/front-matter.js";

const jsonObject = z.record(z.string(), z.unknown());

const piiHintsSchema = z.strictObject({
  known: z.array(z.strictObject({ type: z.string(), value: z.string().min(1).max(500) })).max(10_000),
});

const historyEntrySchema = z.discriminatedUnion(
  "role",
  [
    z.strictObject({ role: z.literal("user"), content: z.string() }),
    z.strictObject({
      role: z.literal("assistant"),
      content: z.string().nullish(),
      tool_calls: z.array(toolCallSchema).optional(),
    }),
    z.strictObject({ role: z.literal("tool"), content: z.string(), tool_call_id: z.string().min(1) }),
  ],
  { error: "expected the role user, assistant or tool; only templates may write system text" },
);

const attachmentSchema = z.strictObject({
  media_type: z.enum(["image/png", "image/jpeg", "image/webp", "image/gif", "application/pdf"]),
  data: z
    .string()
    .refine((data) => data.length > 0 && data.length % 4 === 0 && !/[^A-Za-z0-9+/=]/.test(data), "expected base64"),
});

const styleTokens = z.array(z.string()).max(100);

export const payloadStyleSchema = z.object({ payload: z.object({ style_tokens: styleTokens.nullable() }) });

export const invokeRequestSchema = z.strictObject({
  task_key: z.string().min(1).max(200),
  payload: jsonObject.default({}),
  style_tokens: styleTokens
    .default([])
    .describe("May also be given in the payload, unless the task has such a variable."),
  memory: z
    .strictObject({
      scope: printableName,
      query: z.string().optional().describe("By default, the payload's text."),
      limit: z.int().min(1).max(50).default(5),
    })
    .optional(),
  history: z.array(historyEntrySchema).max(2000).default([]),
  pii: piiHintsSchema.optional(),
  stream: z.boolean().default(false),
  variant: z.string().optional(),
  subject: z.string().optional().describe("Keeps one subject on one variant. Not stored."),
  config: z.string().optional(),
  attachments: z.array(attachmentSchema).max(20).default([]),
  metadata: jsonObject.default({}).describe("Read by templates as meta.NAME. Not stored."),
  tools: z.array(toolSchema).max(128).default([]),
  tool_choice: z.union([z.enum(["auto", "none", "required"]), z.strictObject({ name: z.string() })]).optional(),
});

export const previewRequestSchema = invokeRequestSchema.extend({
  entrypoint: z.string().optional().describe("Render only this named message."),
});

export const previewSchema = z.object({
  task_key: z.string(),
  version: z.string(),
  variant: z.string(),
  messages: z.array(
    z.object({
      role: z.string(),
      content: z.string(),
      tool_calls: z.array(toolCallSchema).readonly().optional(),
      tool_call_id: z.string().optional(),
    }),
  ),
  template_hash: z.string(),
  render_hash: z.string(),
  redactions: z.record(z.string(), z.number()),
  flags: z.array(z.string()),
  input_schema: jsonObject.optional().describe("Of the entrypoint, when one was asked for."),
});

export const rememberRequestSchema = z.strictObject({
  scope: printableName,
  text: z.string().min(1).max(20_000),
  pii: piiHintsSchema.optional(),
});

export type InvokeRequest = z.output<typeof invokeRequestSchema>;
export type RememberRequest = z.output<typeof rememberRequestSchema>;
export type Preview = z.output<typeof previewSchema>;
