// What each vendor puts on the wire for a scripted reply.

export interface FakeUsage {
  /** With the cached tokens. */
  input?: number;
  cached?: number;
  /** With the reasoning tokens. Gemini's figures are worked out from these. */
  output?: number;
  reasoning?: number;
  /** What OpenRouter says that it charged. */
  cost?: number;
}

export interface FakeAnswer {
  chunks: string[];
  usage: FakeUsage | null;
  toolCalls: { id?: string; name: string; arguments: string | object; thoughtSignature?: string }[];
  finishReason?: string;
  refusal?: string;
}

const json = (value) => (typeof value === "string" ? value : JSON.stringify(value));

function openAiUsage({ input = 0, cached = 0, output = 0, reasoning = 0, cost }: FakeUsage) {
  return {
    prompt_tokens: input,
    completion_tokens: output,
    total_tokens: input + output,
    prompt_tokens_details: { cached_tokens: cached },
    completion_tokens_details: { reasoning_tokens: reasoning },
    cost,
  };
}

const openAiFinish = ({ finishReason, toolCalls }: FakeAnswer) =>
  finishReason ?? (toolCalls.length > 0 ? "tool_calls" : "stop");

const openAiCalls = ({ toolCalls }: FakeAnswer) =>
  toolCalls.map((call, index) => ({
    id: call.id ?? `call_${index + 1}`,
    type: "function",
    function: { name: call.name, arguments: json(call.arguments) },
  }));

/** OpenRouter's way to carry Gemini's thought signatures. */
function reasoningDetails(answer: FakeAnswer) {
  const details = openAiCalls(answer)
    .map(({ id }, index) => ({ id, data: answer.toolCalls[index].thoughtSignature }))
    .filter(({ data }) => data)
    .map((detail) => ({ type: "reasoning.encrypted", format: "google-gemini-v1", ...detail }));
  return details.length > 0 ? details : undefined;
}

export const openAiWire = {
  whole(answer: FakeAnswer, body) {
    const calls = openAiCalls(answer);
    const message = {
      role: "assistant",
      content: answer.chunks.length > 0 ? answer.chunks.join("") : null,
      refusal: answer.refusal ?? null,
      tool_calls: calls.length > 0 ? calls : undefined,
      reasoning_details: reasoningDetails(answer),
    };
    return {
      id: "chatcmpl-fake",
      object: "chat.completion",
      model: body.model,
      choices: [{ index: 0, message, finish_reason: openAiFinish(answer) }],
      usage: answer.usage ? openAiUsage(answer.usage) : undefined,
    };
  },

  /** The events that carry content, and those that end the stream. */
  events(answer: FakeAnswer, body) {
    const event = (choices, usage?) => ({ object: "chat.completion.chunk", model: body.model, choices, usage });
    const delta = (value, finish_reason: string | null = null) => event([{ index: 0, delta: value, finish_reason }]);
    const callDeltas = openAiCalls(answer).flatMap(({ id, type, function: { name, arguments: text } }, index) => [
      delta({ tool_calls: [{ index, id, type, function: { name, arguments: "" } }] }),
      ...(text.match(/.{1,7}/gsu) ?? []).map((piece) =>
        delta({ tool_calls: [{ index, function: { arguments: piece } }] }),
      ),
    ]);
    const usage = answer.usage && body.stream_options?.include_usage ? [event([], openAiUsage(answer.usage))] : [];
    return {
      content: [
        delta({ role: "assistant", content: "", refusal: answer.refusal }),
        ...answer.chunks.map((content) => delta({ content })),
        ...callDeltas,
      ],
      ending: [delta({ reasoning_details: reasoningDetails(answer) }, openAiFinish(answer)), ...usage, "[DONE]"],
    };
  },

  embeddings: (vectors: number[][], usage: FakeUsage | null) => ({
    object: "list",
    data: vectors.map((embedding, index) => ({ object: "embedding", index, embedding })),
    usage: usage ? { prompt_tokens: usage.input, total_tokens: usage.input, cost: usage.cost } : undefined,
  }),

  inputs: (body): string[] => [body.input].flat(),
  error: (status: number, error) => ({ error: { message: "Scripted failure.", code: status, ...error } }),
  frame: (event) => `data: ${json(event)}\n\n`,
};

const GEMINI_FINISH = { stop: "STOP", tool_calls: "STOP", length: "MAX_TOKENS", content_filter: "SAFETY" };

const geminiCalls = ({ toolCalls }: FakeAnswer) =>
  toolCalls.map(({ id, name, arguments: args, thoughtSignature }) => ({
    functionCall: { id, name, args: JSON.parse(json(args)) },
    thoughtSignature,
  }));

function geminiEnding({ usage, finishReason = "stop" }: FakeAnswer, parts) {
  const { input = 0, cached, output = 0, reasoning } = usage ?? {};
  const usageMetadata = {
    promptTokenCount: input,
    cachedContentTokenCount: cached,
    candidatesTokenCount: output - (reasoning ?? 0),
    thoughtsTokenCount: reasoning,
    totalTokenCount: input + output,
  };
  return {
    candidates: [{ content: { role: "model", parts }, finishReason: GEMINI_FINISH[finishReason] ?? finishReason }],
    usageMetadata: usage ? usageMetadata : undefined,
  };
}

export const geminiWire: typeof openAiWire = {
  whole: (answer) => geminiEnding(answer, [...answer.chunks.map((text) => ({ text })), ...geminiCalls(answer)]),
  events: (answer) => ({
    content: [...answer.chunks.map((text) => ({ text })), ...geminiCalls(answer)].map((part) => ({
      candidates: [{ content: { role: "model", parts: [part] } }],
    })),
    ending: [geminiEnding(answer, [{ text: "" }])],
  }),
  embeddings: (vectors) => ({ embeddings: vectors.map((values) => ({ values })) }),
  inputs: (body) => body.requests.map((request) => request.content.parts[0].text),
  error: openAiWire.error,
  frame: (event) => `data: ${json(event)}\r\n\r\n`,
};
