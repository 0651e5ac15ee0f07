import type { RedactedText } from "../redaction/redaction.js";
import type { BreakerState } from "./breaker.js";
import { createTextFilter, toCompletion } from "./completion.js";
import { createProviderConnections } from "./connections.js";
import { askWithFallback } from "./fallback.js";
import type { Matrix } from "./matrix.js";
import type { Model } from "./model.js";
import type { Attempt, ChatRequest, Completion, OnRequest, OnText } from "./provider.js";
import { estimatePromptTokens, estimateTokens } from "./usage.js";
import { VendorFault } from "./vendor-fault.js";
import type { VendorCall } from "./vendor-request.js";

interface CallOptions {
  /** Aborts the vendor request. Its reason is thrown. */
  signal?: AbortSignal | undefined;
  /** Gains an entry for every vendor request, however the call ends. The last is the one that answered. */
  attempts: Attempt[];
  onRequest?: OnRequest | undefined;
}

interface CompleteOptions extends CallOptions {
  chain: readonly Model[];
  request: ChatRequest;
  kind?: "chat" | "repair" | "judge";
  /** Makes the request a stream. What it throws ends the request and is thrown on as it is. */
  onText?: OnText | undefined;
  resetStream?: VendorCall<Completion>["resetStream"];
  afterBilledFailure?: VendorCall<Completion>["afterBilledFailure"];
}

interface EmbedOptions extends CallOptions {
  model: Model;
  texts: readonly RedactedText[];
}

interface ModelHealth extends Pick<Model, "name" | "provider" | "model" | "usable"> {
  breaker: BreakerState;
}

/** Fails with PROVIDER_ERROR, PROVIDER_TIMEOUT or UNAVAILABLE, each with `details.retryable`. */
export interface Router {
  complete(options: CompleteOptions): Promise<Completion>;
  /** One vector for each text, in order. */
  embed(options: EmbedOptions): Promise<number[][]>;
  health(matrix: Matrix): ModelHealth[];
  /** Drops every connection, and with it any request still running. */
  close(): Promise<void>;
}

export function createRouter(): Router {
  const { connectionTo, breakerOf, close } = createProviderConnections();

  return {
    complete: ({
      chain,
      request,
      signal,
      attempts,
      onRequest,
      kind = "chat",
      onText,
      resetStream,
      afterBilledFailure,
    }) =>
      askWithFallback(chain, connectionTo, {
        kind,
        signal,
        attempts,
        onRequest,
        onText,
        resetStream,
        afterBilledFailure,
        deadline: deadlineFor(chain[0]),
        hasSentText: false,
        promptTokens: () => estimatePromptTokens(request.prompt),
        async perform(adapter, current) {
          const { exchange, reply, model } = current;
          if (onText) {
            const events = adapter.stream(request, exchange, reply);
            await current.relay(events, createTextFilter(request, model, resetStream), onText);
          } else {
            await adapter.chat(request, exchange, reply);
          }
          return toCompletion(reply, request);
        },
      }),

    embed: ({ model, texts, signal, attempts, onRequest }) =>
      askWithFallback([model], connectionTo, {
        kind: "embedding",
        signal,
        attempts,
        onRequest,
        onText: undefined,
        deadline: deadlineFor(model),
        hasSentText: false,
        promptTokens: () => estimateTokens(texts),
        async perform(adapter, { exchange, reply }) {
          const vectors = await adapter.embed(texts, exchange, reply);
          if (vectors.length === texts.length && vectors.every(isVector)) return vectors;
          throw new VendorFault("unreadable");
        },
      }),

    health: (matrix) =>
      [...matrix.models.values()].map((entry) => {
        const { name, provider, model, usable } = entry;
        return { name, provider, model, usable, breaker: breakerOf(entry).state() };
      }),

    close,
  };
}

function deadlineFor(model: Model | undefined): number {
  return performance.now() + (model?.settings.deadlines.total_ms ?? 0);
}

function isVector(value: unknown): value is number[] {
  return Array.isArray(value) && value.length > 0 && value.every(Number.isFinite);
}
