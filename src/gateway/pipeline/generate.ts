import { GatewayError } from "../../platform/errors.js";
import { worstChatCost } from "../limits/worst-case.js";
import { FOOTER } from "../prompts/assemble.js";
import { describeFaults } from "../prompts/json-schema.js";
import type { Completion } from "../providers/provider.js";
import type { Message } from "../redaction/draft-prompt.js";
import type { RedactedPrompt } from "../redaction/redaction.js";
import type { Call, Generated, Services } from "./call.js";
import { cacheKey, type Routed, routeCall } from "./chat-request.js";
import { demandWholeTiers } from "./directives.js";
import type { Ledger } from "./ledger.js";
import type { Outlet } from "./outlet.js";
import type { Prepared } from "./prepare.js";
import { type Reading, readAnswer } from "./read-answer.js";

type Result = Generated & { reading: Reading };

interface Step {
  call: Call;
  prepared: Prepared;
  ledger: Ledger;
  services: Services;
  outlet: Outlet;
}

/** Gets an answer that meets the task's schema: from the cache, or from a vendor within budget. */
export async function generate(step: Step): Promise<Result> {
  const { call, prepared, ledger, services } = step;
  const routed = await routeCall(call, prepared, ledger.scopes.length > 0);
  const { cache } = prepared.task.frontMatter;
  // An answer about an attachment may hold anything that the attachment did.
  if (!cache || call.skipsCache || prepared.prompt.attachments.length > 0) return askAndRepair(step, routed);

  const { value, isHit } = await services.cache.through({
    key: cacheKey(call.caller.name, prepared.template_hash, routed),
    ttlSeconds: cache.ttl_seconds,
    signal: call.signal,
    // The reading holds this caller's real values, so it is never shared.
    fetch: () =>
      askAndRepair(step, routed).then(({ completion, provider, model }) => ({ completion, provider, model })),
    mayKeep: async ({ completion }) => completion.outcome === "ok" && (await isFitToKeep(completion, step)),
  });
  const reading = readAnswer(value.completion, prepared);
  // What met the schema with one caller's values may not with another's.
  if (reading.faults.length > 0) return askAndRepair(step, routed);
  ledger.event.cached = isHit;
  return { ...value, reading };
}

async function askAndRepair(step: Step, routed: Routed): Promise<Result> {
  const first = await ask(step, routed, "chat");
  if (first.reading.faults.length === 0) return first;
  const prompt = await repairPrompt(step.prepared, first);
  const second = await ask(step, { ...routed, request: { ...routed.request, prompt } }, "repair");
  const { faults } = second.reading;
  if (faults.length === 0) return second;
  if (step.ledger.event.content_stored)
    step.ledger.event.text = await step.prepared.redaction.scrub(second.completion.text);
  const message = `The model's answer broke the output schema, also after one repair attempt: ${describeFaults(faults)}.`;
  throw new GatewayError("OUTPUT_INVALID", message, { faults: faults.map(({ path, message }) => ({ path, message })) });
}

async function ask(
  { call, prepared, ledger, services, outlet: { onText, takeBack } }: Step,
  { chain, request }: Routed,
  kind: "chat" | "repair",
): Promise<Result> {
  const { attempts } = ledger.event;
  await ledger.authoriseSpend(() => worstChatCost(chain, request));
  // Reserving what a failed request used up leaves the whole worst case for the next one.
  const afterBilledFailure = (usd: number) => ledger.authoriseSpend(() => usd);
  const completion = await services.router.complete({
    chain,
    request,
    signal: call.signal,
    attempts,
    kind,
    onText,
    takeBack,
    afterBilledFailure,
  });
  const { provider = "", model = "" } = attempts.at(-1) ?? {};
  return { completion, provider, model, reading: readAnswer(completion, prepared) };
}

/** The answer goes back as the model wrote it, in tokens. The faults name paths and rules, never values. */
async function repairPrompt(
  { draft, redaction, systemTier }: Prepared,
  { completion, reading }: Result,
): Promise<RedactedPrompt> {
  const request = `That answer breaks the JSON Schema: ${describeFaults(reading.faults)}. Send the corrected JSON and nothing else.\n\n`;
  const exchange: Message[] = [
    {
      role: "assistant",
      segments: [{ text: (await redaction.scrub(completion.text)) || "(empty)", tier: "history", origin: "template" }],
    },
    { role: "user", segments: [{ text: request, tier: "notice", origin: "template" }, FOOTER] },
  ];
  const prompt = await redaction.prompt({ ...draft, messages: [...draft.messages, ...exchange] });
  demandWholeTiers(prompt, systemTier);
  return prompt;
}

/** The cache holds no answer that asks a question, that a rule blocks, or in which anything personal is found. */
async function isFitToKeep(completion: Completion, { call, prepared }: Step): Promise<boolean> {
  const guard = call.snapshot.policy.outputGuard(prepared.task.pinnedKey);
  guard.push(completion.text);
  guard.end();
  return (
    readAnswer(completion, prepared).status === "ok" &&
    (await prepared.redaction.scrub(completion.text)) === completion.text
  );
}
