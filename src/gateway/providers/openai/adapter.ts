import type { OpenAI } from "openai/client";
import { APIError } from "openai/core/error";
import type { Adapter } from "../adapter.js";
import { field, items } from "../adapter.js";
import type { Exchange } from "../exchange.js";
import { impliedFinishReason } from "../finish-reason.js";
import type { Model } from "../model.js";
import type { ChatRequest } from "../provider.js";
import { retryAfterMs, statusFault } from "../vendor-fault.js";
import { PooledOpenAI, viaExchange } from "./client.js";
import { Dialects, withoutOmitted } from "./dialect.js";
import { EventDecoder } from "./event-decoder.js";
import { ChatReader, faultNamedIn, readUsage } from "./reply.js";
import { type ChatBody, chatBody } from "./request.js";

/** OpenAI, OpenRouter and every compatible server. */
export function createOpenAiAdapter(model: Model): Adapter {
  const client = new PooledOpenAI(model);
  const dialects = new Dialects(model);

  function explain(error: unknown, exchange: Exchange, sent?: { request: ChatRequest; body: ChatBody }): unknown {
    if (!(error instanceof APIError) || exchange.status === 0) return error;
    if ((error.status === 400 || error.status === 422) && sent && dialects.learn(sent.request, sent.body, error)) {
      return statusFault(error.status, "parameter");
    }
    return statusFault(exchange.status, faultNamedIn(error.error), retryAfterMs(exchange.headers));
  }

  return {
    async chat(request, exchange, reply) {
      const dialect = dialects.of(request);
      const body = withoutOmitted(chatBody(model, dialect, request), dialect);
      try {
        new ChatReader(model, reply).whole(await client.chat.completions.create(body, viaExchange(exchange)));
      } catch (error) {
        throw explain(error, exchange, { request, body });
      }
    },

    async *stream(request, exchange, reply) {
      const dialect = dialects.of(request);
      const body = withoutOmitted<OpenAI.ChatCompletionCreateParamsStreaming>(
        {
          ...chatBody(model, dialect, request),
          stream: true,
          stream_options: { include_usage: true },
        },
        dialect,
      );
      const reader = new ChatReader(model, reply);
      const decoder = new EventDecoder();
      try {
        await client.chat.completions.create(body, viaExchange(exchange)).asResponse();
        // An error, or a server that cannot stream, comes as plain JSON.
        if (exchange.isJson) {
          yield reader.whole(await exchange.json());
          return;
        }
        for await (const chunk of exchange.chunks()) {
          for (const event of decoder.push(chunk)) yield reader.add(JSON.parse(event), "delta");
        }
        for (const event of decoder.end()) yield reader.add(JSON.parse(event), "delta");
        if (decoder.isDone) reply.finishReason ??= impliedFinishReason(model);
      } catch (error) {
        throw explain(error, exchange, { request, body });
      } finally {
        reader.end();
      }
    },

    async embed(texts, exchange, reply) {
      try {
        // Left to itself the SDK asks for base64, and misreads the numbers that many servers send regardless.
        const body = { model: model.model, input: [...texts], encoding_format: "float" as const };
        const response = await client.embeddings.create(body, viaExchange(exchange));
        readUsage(model, response, reply);
        const position = (entry: unknown) => Number(field(entry, "index")) || 0;
        return items(response.data)
          .toSorted((a, b) => position(a) - position(b))
          .map((entry) => field(entry, "embedding"));
      } catch (error) {
        throw explain(error, exchange);
      }
    },
  };
}
