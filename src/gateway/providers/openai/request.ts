import type { OpenAI } from "openai/client";
import type { JsonObject } from "../../../platform/json.js";
import type { Attachment } from "../../redaction/draft-prompt.js";
import type { RedactedMessage, RedactedPrompt } from "../../redaction/redaction.js";
import type { Model } from "../model.js";
import type { ChatRequest } from "../provider.js";
import type { Dialect } from "./dialect.js";
import { SIGNATURE_FORMAT } from "./reply.js";
import { fitsStrictMode } from "./strict-schema.js";

export type ChatBody = Omit<OpenAI.ChatCompletionCreateParams, "stream">;

export function chatBody(model: Model, dialect: Dialect, request: ChatRequest): ChatBody {
  const { prompt, sampling, json, toolChoice } = request;
  const body: ChatBody = {
    model: model.model,
    messages: toMessages(model, prompt),
    temperature: sampling.temperature,
    top_p: sampling.top_p,
    seed: sampling.seed,
    presence_penalty: sampling.presence_penalty,
    frequency_penalty: sampling.frequency_penalty,
    stop: sampling.stop?.length ? [...sampling.stop] : undefined,
    response_format: json && responseFormat(prompt, dialect, json.schema),
  };
  body[dialect.tokenLimit] = sampling.max_tokens;
  if (prompt.tools.length > 0) {
    body.tools = prompt.tools.map(({ name, description, parameters, strict }) => ({
      type: "function",
      function: { name, description, parameters, strict },
    }));
    body.tool_choice = typeof toolChoice === "object" ? { type: "function", function: toolChoice } : toolChoice;
  }
  return body;
}

function responseFormat(prompt: RedactedPrompt, dialect: Dialect, wanted?: JsonObject): ChatBody["response_format"] {
  // Both modes can only give an object.
  if (wanted && wanted.type !== "object") return undefined;
  if (wanted && dialect.takesSchemas) {
    const { $schema: _version, ...schema } = wanted;
    return { type: "json_schema", json_schema: { name: "answer", schema, strict: fitsStrictMode(schema) } };
  }
  // JSON mode is refused unless the prompt says JSON, and the gateway may not add words to an approved prompt.
  return prompt.messages.some(({ content }) => /json/i.test(content)) ? { type: "json_object" } : undefined;
}

function toMessages(model: Model, { messages, attachments }: RedactedPrompt): OpenAI.ChatCompletionMessageParam[] {
  const lastUserMessage = attachments.length > 0 ? messages.findLast(({ role }) => role === "user") : undefined;
  return messages.map((message) => {
    const { role, content } = message;
    if (role === "tool") return { role, content, tool_call_id: message.toolCallId ?? "" };
    if (role === "assistant") return toAssistantMessage(model, message);
    if (message !== lastUserMessage) return { role, content };
    return { role: "user", content: [{ type: "text", text: content }, ...attachments.map(toPart)] };
  });
}

function toAssistantMessage(model: Model, { content, toolCalls }: RedactedMessage): OpenAI.ChatCompletionMessageParam {
  if (!toolCalls?.length) return { role: "assistant", content };
  // Gemini can be reached through this protocol too. Any other model would refuse its signatures.
  const signed = model.model.includes("gemini") ? toolCalls.filter((call) => call.thought_signature) : [];
  const viaOpenRouter = model.providerType === "openrouter" && signed.length > 0;
  return {
    role: "assistant",
    content: content || null,
    tool_calls: toolCalls.map((call) => ({
      id: call.id,
      type: "function",
      function: { name: call.name, arguments: call.arguments },
      ...(!viaOpenRouter &&
        signed.includes(call) && { extra_content: { google: { thought_signature: call.thought_signature } } }),
    })),
    ...(viaOpenRouter && {
      reasoning_details: signed.map(({ id, thought_signature: data }) => ({
        type: "reasoning.encrypted",
        format: SIGNATURE_FORMAT,
        id,
        data,
      })),
    }),
  };
}

function toPart({ media_type, data }: Attachment, index: number): OpenAI.ChatCompletionContentPart {
  const url = `data:${media_type};base64,${data}`;
  if (media_type !== "application/pdf") return { type: "image_url", image_url: { url } };
  return { type: "file", file: { filename: `attachment-${index + 1}.pdf`, file_data: url } };
}
