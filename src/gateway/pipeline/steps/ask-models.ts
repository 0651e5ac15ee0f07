import { GatewayError } from "../../../platform/errors.js";
import { worstChatCost } from "../../limits/worst-case.js";
import { FOOTER } from "../../prompts/assemble.js";
import { describeFaults, type SchemaFault } from "../../prompts/json-schema.js";
import type { ChatRequest } from "../../providers/provider.js";
import type { Message } from "../../redaction/draft-prompt.js";
import type { RedactedPrompt, RedactedText } from "../../redaction/redaction.js";
import type { ModelAnswer, Services } from "../call.js";
import { assertTiersIntact } from "./check-input.js";
import { readAnswer, type Verdict } from "./read-answer.js";
import type { RedactedCall } from "./redact.js";
import type { RoutedCall } from "./route.js";

export interface Reply extends ModelAnswer {
  verdict: Verdict;
  isCached: boolean;
}

/** Carries the rejected answer to the event, so that an author can see what the model wrote. */
export class InvalidOutputError extends GatewayError {
  constructor(
    faults: readonly SchemaFault[],
    readonly loggedText: RedactedText | null,
  ) {
    const message = `The model's answer was not the JSON asked for, also after one repair attempt: ${describeFaults(faults)}.`;
    super("OUTPUT_INVALID", message, { faults: faults.map(({ path, message }) => ({ path, message })) });
  }
}

/** Reserves the most that the request could cost, in every budget that applies. */
export function reserveBudget(routed: RoutedCall, request = routed.request): Promise<void> {
  return routed.spending.reserve(routed.redacted.assembled.plan.budgets, () => worstChatCost(routed.chain, request));
}

/** Asks each model in turn until one answers. An answer that is not the JSON asked for gets one repair attempt. */
export async function askModels(routed: RoutedCall, services: Services, kind?: "judge"): Promise<Reply> {
  const { call, redacted } = routed;
  const first = await ask(routed, routed.request, kind ?? "chat", services);
  if (first.verdict.faults.length === 0) return first;

  const repair = { ...routed.request, prompt: await repairPrompt(redacted, first) };
  await reserveBudget(routed, repair);
  const second = await ask(routed, repair, kind ?? "repair", services);
  if (second.verdict.faults.length === 0) return second;

  const { store_content } = call.snapshot.config.calls;
  const loggedText = store_content ? await redacted.redaction.scrub(second.completion.text) : null;
  throw new InvalidOutputError(second.verdict.faults, loggedText);
}

async function ask(
  { call, redacted, spending, chain, stream }: RoutedCall,
  request: ChatRequest,
  kind: "chat" | "repair" | "judge",
  { router }: Services,
): Promise<Reply> {
  const { attempts, onRequest } = spending;
  const completion = await router.complete({
    chain,
    request,
    signal: call.signal,
    attempts,
    onRequest,
    kind,
    onText: stream.onText,
    resetStream: stream.reset,
    // A billed failure uses up part of the reservation. Reserving that again leaves the worst case for the next try.
    afterBilledFailure: (usd) => spending.reserve(redacted.assembled.plan.budgets, () => usd),
  });
  const { provider = "", model = "" } = attempts.at(-1) ?? {};
  return { completion, provider, model, verdict: readAnswer(completion, redacted), isCached: false };
}

/** The answer goes back as the model wrote it, in tokens. The faults name paths and rules, never values. */
async function repairPrompt(
  { assembled: { draft, tiers, plan }, redaction }: RedactedCall,
  { completion, verdict }: Reply,
): Promise<RedactedPrompt> {
  const problem = plan.task.output ? "breaks the JSON Schema" : "cannot be used";
  const request = `That answer ${problem}: ${describeFaults(verdict.faults)}. Send the corrected JSON and nothing else.\n\n`;
  const exchange: Message[] = [
    {
      role: "assistant",
      segments: [{ text: await redaction.scrub(completion.text), tier: "history", origin: "template" }],
    },
    { role: "user", segments: [{ text: request, tier: "notice", origin: "template" }, FOOTER] },
  ];
  const prompt = await redaction.prompt({ ...draft, messages: [...draft.messages, ...exchange] });
  assertTiersIntact(prompt, tiers.system);
  return prompt;
}
