import { sha256 } from "../../platform/sha256.js";
import { OUTPUT_CAP_UNDER_BUDGET, pricedModels } from "../limits/worst-case.js";
import type { Model } from "../providers/model.js";
import type { ChatRequest } from "../providers/provider.js";
import type { Call } from "./call.js";
import type { Prepared } from "./prepare.js";

export interface Routed {
  chain: readonly Model[];
  request: ChatRequest;
}

/** Which models to ask, and with what settings: the caller's over the config's over the task's hints. */
export async function routeCall(call: Call, prepared: Prepared, isBudgeted: boolean): Promise<Routed> {
  const { task, config, prompt, redaction, wantsJson } = prepared;
  const { model_hints: hints } = task.frontMatter;
  const { recommended_models } = hints;
  const asked = call.overrides ?? {};
  const ownCap = config?.parameters.max_tokens ?? hints.max_tokens;
  // A caller may lower the task's cap, but not raise it.
  const cap = asked.max_tokens && ownCap ? Math.min(asked.max_tokens, ownCap) : (asked.max_tokens ?? ownCap);
  const sampling = {
    temperature: asked.temperature ?? config?.parameters.temperature ?? hints.temperature,
    top_p: asked.top_p ?? config?.parameters.top_p ?? hints.top_p,
    max_tokens: cap ?? (isBudgeted ? OUTPUT_CAP_UNDER_BUDGET : undefined),
    seed: asked.seed,
    presence_penalty: asked.presence_penalty,
    frequency_penalty: asked.frequency_penalty,
    stop: asked.stop && (await Promise.all(asked.stop.map((text) => redaction.text(text)))),
  };
  const chain = call.snapshot.matrix.chain(
    task.pinnedKey,
    config?.model ? [config.model, ...recommended_models] : recommended_models,
  );
  const json = wantsJson ? { schema: task.output?.vendorSchema ?? task.frontMatter.output_schema } : undefined;
  return {
    chain: isBudgeted ? pricedModels(chain) : chain,
    request: { prompt, sampling, json, toolChoice: call.request.tool_choice },
  };
}

/** Covers all that can change the answer. Of `{{SYS}}` only the date counts, or no two calls would match. */
export function cacheKey(module: string, templateHash: string, { chain, request }: Routed): string {
  const { prompt, ...settings } = request;
  const messages = prompt.messages.map(({ role, segments, toolCalls, toolCallId }) => {
    const texts = segments.map(({ text, origin, field }) =>
      origin === "template" && field === "SYS" ? text.slice(0, 10) : text,
    );
    return [role, texts.join(""), toolCalls, toolCallId];
  });
  const models = chain.map(({ provider, baseUrl, model }) => [provider, baseUrl, model]);
  return sha256(JSON.stringify([module, templateHash, models, messages, prompt.tools, settings]));
}
