import { isObject, type JsonObject, tryParseJson } from "../../../platform/json.js";
import type { RedactedMessage, RedactedPrompt } from "../../redaction/redaction.js";
import type { Model } from "../model.js";
import type { ChatRequest, ToolChoice } from "../provider.js";
import { geminiSchema } from "./schema.js";

interface Content {
  role: "user" | "model";
  parts: JsonObject[];
}

/** Google's stand-in for a tool call that Gemini did not make, as after a fallback from another vendor. */
const NO_SIGNATURE = "skip_thought_signature_validator";
const MODELS_WITHOUT_SIGNATURES = /^gemini-[12]\b/;

/** Typed by hand, because the SDK's types end before JSON Schema and thought signatures began. */
export function generateBody(model: Model, { prompt, sampling, json, toolChoice }: ChatRequest): JsonObject {
  const system = prompt.messages.filter(({ role }) => role === "system").flatMap(textParts);
  const hasTools = prompt.tools.length > 0;
  return {
    contents: toContents(model, prompt),
    systemInstruction: system.length > 0 ? { parts: system } : undefined,
    generationConfig: {
      temperature: sampling.temperature,
      topP: sampling.top_p,
      maxOutputTokens: sampling.max_tokens,
      seed: sampling.seed,
      presencePenalty: sampling.presence_penalty,
      frequencyPenalty: sampling.frequency_penalty,
      stopSequences: sampling.stop,
      // Many Gemini models refuse JSON mode together with tools.
      ...(json &&
        !hasTools && {
          responseMimeType: "application/json",
          responseJsonSchema: json.schema && geminiSchema(json.schema),
        }),
    },
    ...(hasTools && {
      tools: [
        {
          functionDeclarations: prompt.tools.map(({ name, description, parameters }) => ({
            name,
            description,
            parametersJsonSchema: parameters && (geminiSchema(parameters) ?? { ...parameters, $schema: undefined }),
          })),
        },
      ],
      toolConfig: toolChoice && { functionCallingConfig: callingConfig(toolChoice) },
    }),
  };
}

function callingConfig(choice: ToolChoice): JsonObject {
  if (typeof choice === "object") return { mode: "ANY", allowedFunctionNames: [choice.name] };
  return { mode: { auto: "AUTO", none: "NONE", required: "ANY" }[choice] };
}

function toContents(model: Model, { messages, attachments }: RedactedPrompt): Content[] {
  const lastUserMessage = messages.findLast(({ role }) => role === "user");
  const toolNames = new Map<string | undefined, string>();
  const contents: Content[] = [];
  let previous: RedactedMessage | undefined;

  for (const message of messages) {
    if (message.role === "system") continue;
    for (const { id, name } of message.toolCalls ?? []) toolNames.set(id, name);
    const parts =
      message.role === "tool"
        ? [resultPart(message, toolNames.get(message.toolCallId))]
        : [...textParts(message), ...callParts(model, message)];
    if (message === lastUserMessage) {
      parts.push(...attachments.map(({ media_type, data }) => ({ inlineData: { mimeType: media_type, data } })));
    }
    if (parts.length === 0) continue;
    // The results of parallel calls must come back in one turn.
    if (message.role === "tool" && previous?.role === "tool") contents.at(-1)?.parts.push(...parts);
    else contents.push({ role: message.role === "assistant" ? "model" : "user", parts });
    previous = message;
  }
  return contents;
}

/** Gemini refuses a part with no text. */
function textParts({ content }: RedactedMessage): JsonObject[] {
  return content === "" ? [] : [{ text: content }];
}

function callParts(model: Model, { toolCalls = [] }: RedactedMessage): JsonObject[] {
  return toolCalls.map(({ id, name, arguments: json, thought_signature }, index) => {
    const args = tryParseJson(json);
    const needsSignature = index === 0 && !MODELS_WITHOUT_SIGNATURES.test(model.model);
    return {
      functionCall: { id, name, args: isObject(args) ? args : {} },
      thoughtSignature: thought_signature ?? (needsSignature ? NO_SIGNATURE : undefined),
    };
  });
}

/** A result must be an object. */
function resultPart({ toolCallId: id, content }: RedactedMessage, name: string | undefined): JsonObject {
  const result = tryParseJson(content);
  return { functionResponse: { id, name, response: isObject(result) ? result : { output: content } } };
}
