import { OUTPUT_CAP_UNDER_BUDGET, pricedModels } from "../../limits/worst-case.js";
import type { Model } from "../../providers/model.js";
import type { ChatRequest } from "../../providers/provider.js";
import { type AnswerStream, createAnswerStream } from "../answer-stream.js";
import type { Call } from "../call.js";
import type { Spending } from "../spending.js";
import type { RedactedCall } from "./redact.js";

/** All that asking a model takes. */
export interface RoutedCall {
  call: Call;
  redacted: RedactedCall;
  spending: Spending;
  /** The models to try, in order. */
  chain: readonly Model[];
  request: ChatRequest;
  stream: AnswerStream;
}

/** Chooses the models and their settings. The caller's settings win over the config's, and those over the task's. */
export async function routeCall(call: Call, redacted: RedactedCall, spending: Spending): Promise<RoutedCall> {
  const { prompt, redaction, assembled } = redacted;
  const { task, config, budgets } = assembled.plan;
  const isBudgeted = budgets.length > 0;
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
  const json = assembled.wantsJson
    ? { schema: task.output?.vendorSchema ?? task.frontMatter.output_schema }
    : undefined;
  return {
    call,
    redacted,
    spending,
    chain: isBudgeted ? pricedModels(chain) : chain,
    request: { prompt, sampling, json, toolChoice: call.request.tool_choice, hidesThinking: assembled.hidesThinking },
    stream: createAnswerStream(call, redacted),
  };
}
