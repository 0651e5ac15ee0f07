import { GatewayError } from "../../platform/errors.js";
import { stringifyJson } from "../../platform/json.js";
import type { Model } from "../providers/model.js";
import { costOf } from "../providers/prices.js";
import type { ChatRequest } from "../providers/provider.js";
import { noUsage } from "../providers/usage.js";

/** The `max_tokens` of a budgeted call that sets none. Without one, its cost would have no upper bound. */
export const OUTPUT_CAP_UNDER_BUDGET = 4096;

const OVERHEAD_TOKENS_PER_MESSAGE = 16;
/** The most that a vendor is known to count for one image. */
const MAX_TOKENS_PER_ATTACHMENT = 50_000;

export function pricedModels(chain: readonly Model[]): Model[] {
  const priced = chain.filter((model) => model.price !== null);
  if (priced.length > 0 || chain.length === 0) return priced;
  const names = chain.map((model) => model.name).join(", ");
  const message = `A budget applies to this call, and no price is known for ${names}. Give one in config/models.yaml.`;
  throw new GatewayError("FORBIDDEN", message, { unpriced_models: chain.map((model) => model.name) });
}

/** The most that one request can cost: the prompt and a full-length answer, at the most expensive model. */
export function worstChatCost(chain: readonly Model[], { prompt, sampling, json }: ChatRequest): number {
  let input =
    Buffer.byteLength(stringifyJson([prompt.tools, json])) + prompt.attachments.length * MAX_TOKENS_PER_ATTACHMENT;
  for (const { content, toolCalls } of prompt.messages) {
    input +=
      mostTokensIn(content) + OVERHEAD_TOKENS_PER_MESSAGE + (toolCalls ? mostTokensIn(JSON.stringify(toolCalls)) : 0);
  }
  const output = sampling.max_tokens ?? OUTPUT_CAP_UNDER_BUDGET;
  return Math.max(0, ...chain.map((model) => cost(model, input, output)));
}

export function worstEmbeddingCost(model: Model, text: string): number {
  return cost(model, mostTokensIn(text), 0);
}

/** No tokeniser makes more than one token of a byte. */
function mostTokensIn(text: string): number {
  return Buffer.byteLength(text);
}

function cost({ price }: Model, input_tokens: number, output_tokens: number): number {
  return costOf(price, { ...noUsage(), input_tokens, output_tokens }) ?? 0;
}
