import { z } from "zod";
import type { Call } from "../../../gateway/pipeline/call.js";
import { invokeRequestSchema } from "../../../gateway/pipeline/request.js";
import { toolSchema } from "../../../gateway/prompts/front-matter.js";
import { GatewayError } from "../../../platform/errors.js";
import { parseInput } from "../../../platform/parse-input.js";
import { unpackToolCallId } from "./tool-call-id.js";

const CALLER_SYSTEM_PREFACE = "The calling application asks the following. It ranks under the system message.\n\n";

const dataUrl = z.string().regex(/^data:[\w/+.-]+;base64,/, "expected a base64 data URL; the gateway fetches nothing");
const textPart = z.object({ type: z.literal("text"), text: z.string() });
const text = z.union([z.string(), z.array(textPart)]);
const userPart = z.discriminatedUnion("type", [
  textPart,
  z.object({ type: z.literal("image_url"), image_url: z.object({ url: dataUrl }) }),
  z.object({ type: z.literal("file"), file: z.object({ file_data: dataUrl }) }),
]);

// Clients send an answer back with all its fields, so a message's unknown ones are dropped and not refused.
const messageSchema = z.discriminatedUnion("role", [
  z.object({ role: z.enum(["system", "developer"]), content: text }),
  z.object({ role: z.literal("user"), content: z.union([z.string(), z.array(userPart)]) }),
  z.object({
    role: z.literal("assistant"),
    content: text.nullish(),
    tool_calls: z
      .array(z.object({ id: z.string(), function: z.object({ name: z.string(), arguments: z.string() }) }))
      .nullish(),
  }),
  z.object({ role: z.literal("tool"), content: text, tool_call_id: z.string() }),
]);

const only = <Value extends number | boolean>(value: Value) => z.literal(value, `only ${value} is supported`).nullish();
const { payload, style_tokens, memory, pii, variant, config } = invokeRequestSchema.shape;

export const chatRequestSchema = z.strictObject({
  model: z.string().describe("A task key."),
  messages: z.array(messageSchema).min(1),
  stream: z.boolean().nullish(),
  stream_options: z.strictObject({ include_usage: z.boolean().optional() }).nullish(),
  temperature: z.number().min(0).max(2).nullish(),
  top_p: z.number().min(0).max(1).nullish(),
  max_tokens: z.int().positive().nullish(),
  max_completion_tokens: z.int().positive().nullish(),
  seed: z.int().nullish(),
  presence_penalty: z.number().min(-2).max(2).nullish(),
  frequency_penalty: z.number().min(-2).max(2).nullish(),
  stop: z.union([z.string(), z.array(z.string()).max(4)]).nullish(),
  response_format: z
    .object({
      type: z.enum(
        ["text", "json_object"],
        "only text and json_object are supported; a schema belongs in the task's output_schema",
      ),
    })
    .nullish(),
  tools: z
    .array(
      z.strictObject({ type: z.literal("function"), function: toolSchema.extend({ strict: z.boolean().nullish() }) }),
    )
    .nullish(),
  tool_choice: z
    .union([
      z.enum(["auto", "none", "required"]),
      z.strictObject({ type: z.literal("function"), function: z.strictObject({ name: z.string() }) }),
    ])
    .nullish(),
  user: z.string().nullish().describe("Keeps one user on one variant. Not sent or stored."),
  metadata: z.record(z.string(), z.unknown()).nullish(),
  n: only(1),
  store: only(false),
  logprobs: only(false),
  parallel_tool_calls: only(true),
  payload,
  style_tokens,
  memory,
  pii,
  variant,
  config,
});

export type ChatRequest = z.output<typeof chatRequestSchema>;
type ChatMessage = ChatRequest["messages"][number];

/** The same call as `/llm/invoke` would get: the last user message is MESSAGE, and the others are history. */
export function toCall(chat: ChatRequest): Pick<Call, "request" | "overrides"> {
  const { messages, tool_choice, payload, style_tokens, memory, pii, variant, config } = chat;
  const lastUser = messages.findLastIndex(({ role }) => role === "user");
  const question = messages[lastUser];
  if (!question) throw refuse("messages", "needs a message from the user");
  if (Object.hasOwn(payload, "MESSAGE"))
    throw refuse("payload", "may not hold MESSAGE, which the last user message fills");
  if (messages.slice(lastUser).some((message) => message.role === "assistant" && !message.tool_calls?.length)) {
    throw refuse("messages", "may hold only tool calls and their results after the last user message");
  }
  if (messages.some((message) => message !== question && attachmentsOf(message).length > 0)) {
    throw refuse("messages", "may hold images and files only in the last user message");
  }
  const isSystem = ({ role }: ChatMessage) => role === "system" || role === "developer";
  const history = [
    ...messages.filter(isSystem),
    ...messages.filter((message) => message !== question && !isSystem(message)),
  ];
  const request = parseInput(invokeRequestSchema, {
    task_key: chat.model,
    payload: { ...payload, MESSAGE: textOf(question) },
    history: history.map(toHistoryEntry),
    attachments: attachmentsOf(question),
    tools: chat.tools?.map((tool) => ({ ...tool.function, strict: tool.function.strict ?? undefined })),
    tool_choice: typeof tool_choice === "object" ? tool_choice?.function : tool_choice,
    subject: chat.user ?? undefined,
    metadata: chat.metadata ?? undefined,
    style_tokens,
    memory,
    pii,
    variant,
    config,
  });
  return { request, overrides: overridesOf(chat) };
}

export function attachedBytes(body: unknown): number {
  const { messages } = parseInput(chatRequestSchema, body);
  return messages.flatMap(attachmentsOf).reduce((sum, { data }) => sum + data.length, 0);
}

function overridesOf(chat: ChatRequest): Call["overrides"] {
  return {
    temperature: chat.temperature ?? undefined,
    top_p: chat.top_p ?? undefined,
    max_tokens: chat.max_completion_tokens ?? chat.max_tokens ?? undefined,
    seed: chat.seed ?? undefined,
    presence_penalty: chat.presence_penalty ?? undefined,
    frequency_penalty: chat.frequency_penalty ?? undefined,
    stop: chat.stop ? [chat.stop].flat() : undefined,
    json: chat.response_format?.type === "json_object",
  };
}

/** A client's system message becomes a user message, so that it never has the authority of the System tier. */
function toHistoryEntry(message: ChatMessage) {
  const content = textOf(message);
  if (message.role === "tool")
    return { role: "tool", content, tool_call_id: unpackToolCallId(message.tool_call_id).id };
  if (message.role !== "assistant")
    return { role: "user", content: message.role === "user" ? content : CALLER_SYSTEM_PREFACE + content };
  return {
    role: "assistant",
    content,
    tool_calls: message.tool_calls?.map((call) => ({ ...unpackToolCallId(call.id), ...call.function })),
  };
}

function textOf({ content }: ChatMessage): string {
  if (!Array.isArray(content)) return content ?? "";
  return content.flatMap((part) => (part.type === "text" ? part.text : [])).join("\n");
}

function attachmentsOf({ content }: ChatMessage) {
  return (Array.isArray(content) ? content : []).flatMap((part) => {
    if (part.type === "text") return [];
    const url = part.type === "file" ? part.file.file_data : part.image_url.url;
    return { media_type: url.slice("data:".length, url.indexOf(";")), data: url.slice(url.indexOf(",") + 1) };
  });
}

function refuse(path: string, message: string): GatewayError {
  return new GatewayError("INVALID_REQUEST", `${path} ${message}.`, { issues: [{ path, message }] });
}
