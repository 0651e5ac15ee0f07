import { stringifyJson } from "../../platform/json.js";
import type { RedactedPrompt } from "../redaction/redaction.js";
import type { Reply } from "./adapter.js";
import { roundUsd } from "./prices.js";
import type { Attempt, Usage } from "./provider.js";

const CHARACTERS_PER_TOKEN = 4;
const TOKENS_PER_ATTACHMENT = 1000;
/** Far beyond any context window, and safe in a 32-bit column. */
const MAX_COUNT = 100_000_000;

export function noUsage(): Usage {
  return { input_tokens: 0, cached_input_tokens: 0, output_tokens: 0, reasoning_tokens: 0, estimated: false };
}

/** Every count is optional on the wire, and a server may send anything in its place. */
export function tokenCount(value: unknown): number {
  return typeof value === "number" && value > 0 && value <= MAX_COUNT ? Math.round(value) : 0;
}

/** Undefined when nothing was counted, as servers that do not count send zeros. */
export function reportedUsage(counts: Record<"input" | "cached" | "output" | "reasoning", unknown>): Usage | undefined {
  const input = tokenCount(counts.input);
  const output = tokenCount(counts.output);
  if (input + output === 0) return undefined;
  return {
    input_tokens: input,
    cached_input_tokens: Math.min(tokenCount(counts.cached), input),
    output_tokens: output,
    reasoning_tokens: Math.min(tokenCount(counts.reasoning), output),
    estimated: false,
  };
}

/** Keeps what the vendor reported before it stopped, and works out the rest from the length of the text. */
export function estimatedUsage(promptTokens: number, { usage = noUsage(), text, toolCalls }: Reply): Usage {
  const answerTokens = estimateTokens([text, ...toolCalls.map((call) => call.name + call.arguments)]);
  return {
    ...usage,
    input_tokens: usage.input_tokens || promptTokens,
    output_tokens: Math.max(usage.output_tokens, usage.reasoning_tokens + answerTokens),
    estimated: true,
  };
}

export function estimatePromptTokens({ messages, tools, attachments }: RedactedPrompt): number {
  const texts = messages.flatMap(({ content, toolCalls = [] }) => [content, ...toolCalls.map((c) => c.arguments)]);
  const declarations = tools.map((tool) => stringifyJson(tool));
  return estimateTokens([...texts, ...declarations]) + attachments.length * TOKENS_PER_ATTACHMENT;
}

export function estimateTokens(texts: readonly string[]): number {
  return Math.ceil(texts.reduce((sum, text) => sum + text.length, 0) / CHARACTERS_PER_TOKEN);
}

export function totalUsage(attempts: readonly Attempt[]): Usage {
  const total = noUsage();
  for (const { usage } of attempts) {
    total.input_tokens += usage.input_tokens;
    total.cached_input_tokens += usage.cached_input_tokens;
    total.output_tokens += usage.output_tokens;
    total.reasoning_tokens += usage.reasoning_tokens;
    total.estimated ||= usage.estimated;
  }
  return total;
}

/** Null when any attempt used tokens at an unknown price. */
export function totalCost(attempts: readonly Attempt[]): number | null {
  let total = 0;
  for (const { cost_usd } of attempts) {
    if (cost_usd === null) return null;
    total += cost_usd;
  }
  return roundUsd(total);
}
