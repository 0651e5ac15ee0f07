import { stringifyJson } from "../../../platform/json.js";
import { sha256 } from "../../../platform/sha256.js";
import type { ModelAnswer, Services } from "../call.js";
import type { Reply } from "./ask-models.js";
import { assertNotBlocked } from "./check-output.js";
import { outputJudgesKey } from "./judge.js";
import { readAnswer } from "./read-answer.js";
import type { RoutedCall } from "./route.js";

/** Part of every key. Entries from before format 2 may hold an answer that was empty or cut off, so none is read. */
const ENTRY_FORMAT = 2;

/** Gives a cached answer, or that of an identical call in flight. Otherwise calls `ask`, and caches its answer. */
export async function throughCache(routed: RoutedCall, { cache }: Services, ask: () => Promise<Reply>): Promise<Reply> {
  const { call, redacted } = routed;
  const settings = redacted.assembled.plan.task.frontMatter.cache;
  // Attachments are not redacted, so an answer about one may hold personal data.
  if (!settings || call.skipsCache || redacted.prompt.attachments.length > 0) return ask();

  const { value, isHit } = await cache.getOrFetch({
    key: cacheKey(routed),
    ttlSeconds: settings.ttl_seconds,
    signal: call.signal,
    fetch: () =>
      ask().then(({ completion, provider, model, judgements }) => ({ completion, provider, model, judgements })),
    isCacheable: (answer) => isCacheable(answer, routed),
  });
  const { completion, provider, model, judgements } = value;
  // An answer that met the schema with one call's real values may break it with another's.
  const verdict = readAnswer(completion, redacted);
  return verdict.faults.length > 0 ? ask() : { completion, provider, model, judgements, verdict, isCached: isHit };
}

/** The cache holds no answer that asks a question, that is blocked or unjudged, or that holds anything personal. */
async function isCacheable({ completion, judgements }: ModelAnswer, routed: RoutedCall): Promise<boolean> {
  if (completion.outcome !== "ok" || completion.lacksFinishReason) return false;
  if (judgements?.some(({ verdict }) => verdict === "error")) return false;
  assertNotBlocked(routed, completion);
  const { redacted } = routed;
  return (
    readAnswer(completion, redacted).status === "ok" &&
    (await redacted.redaction.scrub(completion.text)) === completion.text
  );
}

/** Covers all that can change the answer. Of `{{SYS}}` only the date counts, or no two calls would match. */
function cacheKey(routed: RoutedCall): string {
  const { call, redacted, chain, request } = routed;
  const { prompt, ...settings } = request;
  const messages = prompt.messages.map(({ role, segments, toolCalls, toolCallId }) => {
    const texts = segments.map(({ text, origin, field }) =>
      origin === "template" && field === "SYS" ? text.slice(0, 10) : text,
    );
    return [role, texts.join(""), toolCalls, toolCallId];
  });
  const models = chain.map(({ provider, baseUrl, model }) => [provider, baseUrl, model]);
  const parts = [
    ENTRY_FORMAT,
    call.caller.name,
    redacted.templateHash,
    models,
    messages,
    prompt.tools,
    settings,
    ...outputJudgesKey(routed),
  ];
  return sha256(stringifyJson(parts));
}
