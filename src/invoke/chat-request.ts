import { OUTPUT_CAP_UNDER_BUDGET, pricedModels } from "../limits/worst-case.js";
import type { Model } from "../providers/model.js";
import type { ChatRequest } from "../providers/provider.js";
import { sha256 } from "../sha256.js";
import type { Call } from "./call.js";
import type { Prepared } from "./prepare.js";

export interface Routed {
  chain: readonly Model[];
  request: ChatRequest;
}

/** Which models to ask, and with what settings: the caller's over the config's over the task's hints. */
export async function routeCall(call: Call, prepared: Prepared, isBudgeted: boolean): Promise<Routed> {
  const { task, config, prompt, redaction, wantsJson } = prepared;
  const { recommended_models, ...hints } = task.frontMatter.model_hints;
  const { json: _json, stop, max_tokens: askedCap, ...asked } = call.overrides ?? {};
  const own = { ...hints, ...config?.parameters };
  // A caller may lower the task's cap, but not raise it.
  const cap = askedCap && own.max_tokens ? Math.min(askedCap, own.max_tokens) : (askedCap ?? own.max_tokens);
  const sampling = {
    ...asked,
    temperature: asked.temperature ?? own.temperature,
    top_p: asked.top_p ?? own.top_p,
    max_tokens: cap ?? (isBudgeted ? OUTPUT_CAP_UNDER_BUDGET : undefined),
    stop: stop && (await Promise.all(stop.map((text) => redaction.text(text)))),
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
