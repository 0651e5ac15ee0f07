import { z } from "zod";
import { type Answer, timeOfCallId } from "../../../gateway/calls/event.js";
import { packToolCallId } from "./tool-call-id.js";

const FINISH_REASONS: Partial<Record<Answer["status"], string>> = {
  truncated: "length",
  refused: "content_filter",
  tool_calls: "tool_calls",
};

export const chatCompletionSchema = z.object({
  id: z.string(),
  object: z.literal("chat.completion"),
  created: z.number(),
  model: z.string(),
  choices: z.array(
    z.object({
      index: z.number(),
      message: z.looseObject({ role: z.literal("assistant"), content: z.string().nullable() }),
      logprobs: z.null(),
      finish_reason: z.string(),
    }),
  ),
  usage: z.looseObject({ prompt_tokens: z.number(), completion_tokens: z.number(), total_tokens: z.number() }),
  tiergate: z.object({
    status: z.string(),
    provider: z.string(),
    model: z.string().nullable(),
    cost_usd: z.number().nullable(),
    flags: z.array(z.string()),
  }),
});

export function toCompletion(answer: Answer, model: string): z.output<typeof chatCompletionSchema> {
  const tool_calls = toolCallsOf(answer);
  const message = {
    role: "assistant" as const,
    content: tool_calls && answer.text === "" ? null : answer.text,
    refusal: null,
    tool_calls,
  };
  const choice = { index: 0, message, logprobs: null, finish_reason: finishReasonOf(answer) };
  return {
    ...commonFields(answer.id, model),
    object: "chat.completion",
    choices: [choice],
    usage: usageOf(answer),
    tiergate: extrasOf(answer),
  };
}

/** Makes the chunks of one streamed completion. */
export function createChunks(id: string, model: string) {
  const base = { ...commonFields(id, model), object: "chat.completion.chunk" };
  let role: "assistant" | undefined = "assistant";
  const chunk = (delta: object, finish_reason: string | null) => {
    const choice = { index: 0, delta: { role, ...delta }, logprobs: null, finish_reason };
    role = undefined;
    return { ...base, choices: [choice] };
  };
  return {
    text: (content: string) => chunk({ content }, null),
    ending(answer: Answer, withUsage: boolean): object[] {
      const tool_calls = toolCallsOf(answer)?.map((call, index) => ({ index, ...call }));
      return [
        ...(tool_calls ? [chunk({ tool_calls }, null)] : []),
        { ...chunk({}, finishReasonOf(answer)), tiergate: extrasOf(answer) },
        ...(withUsage ? [{ ...base, choices: [], usage: usageOf(answer) }] : []),
      ];
    },
  };
}

function commonFields(id: string, model: string) {
  return { id, created: Math.floor(timeOfCallId(id) / 1000), model };
}

function finishReasonOf({ status }: Answer): string {
  return FINISH_REASONS[status] ?? "stop";
}

function toolCallsOf({ tool_calls }: Answer) {
  if (tool_calls.length === 0) return undefined;
  return tool_calls.map((call) => ({
    id: packToolCallId(call),
    type: "function",
    function: { name: call.name, arguments: call.arguments },
  }));
}

function usageOf({ usage }: Answer) {
  return {
    prompt_tokens: usage.input_tokens,
    completion_tokens: usage.output_tokens,
    total_tokens: usage.input_tokens + usage.output_tokens,
    prompt_tokens_details: { cached_tokens: usage.cached_input_tokens },
    completion_tokens_details: { reasoning_tokens: usage.reasoning_tokens },
  };
}

function extrasOf({ status, provider, model, cost_usd, flags }: Answer) {
  return { status, provider, model, cost_usd, flags };
}
