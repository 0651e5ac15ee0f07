import type { GenerateContentRequest } from "@google/generative-ai";
import type { Adapter, Reply } from "../adapter.js";
import { field, items } from "../adapter.js";
import type { Exchange } from "../exchange.js";
import { impliedFinishReason } from "../finish-reason.js";
import type { Model } from "../model.js";
import type { ChatRequest } from "../provider.js";
import { retryAfterMs, VendorFault } from "../vendor-fault.js";
import { geminiFault, readResponse } from "./reply.js";
import { generateBody } from "./request.js";
import { createGeminiClient } from "./sdk.js";

/** Google has ended support for this SDK. Only this file and sdk.ts know of it. */
export function createGeminiAdapter(model: Model): Adapter {
  const client = createGeminiClient(model);
  const bodyOf = (request: ChatRequest) => generateBody(model, request) as unknown as GenerateContentRequest;

  const call: typeof client = (route, send) =>
    client(route, send).catch((error: unknown) => {
      const { ok, status, headers } = route.exchange;
      throw ok || status === 0 ? error : geminiFault(status, field(error, "errorDetails"), retryAfterMs(headers));
    });

  return {
    async chat(request, exchange, reply) {
      const { response } = await call({ exchange }, (sdk, options) => sdk.generateContent(bodyOf(request), options));
      readWhole(model, response, reply);
    },

    // The SDK reads a stream as fast as it comes, so it is fed one event at a time, as the reader asks for them.
    async *stream(request, exchange, reply) {
      let feed: ReadableStreamDefaultController<Uint8Array> | undefined;
      const body = new ReadableStream<Uint8Array>({
        start(controller) {
          feed = controller;
        },
      });
      const { stream, response } = await call({ exchange, body }, (sdk, options) =>
        sdk.generateContentStream(bodyOf(request), options),
      );
      // This second copy of the stream fails along with the first, and nothing else waits for it.
      response.catch(() => {});

      if (exchange.isJson) {
        yield readWhole(model, await exchange.json(), reply);
        return;
      }
      for await (const event of dataEvents(exchange)) {
        feed?.enqueue(Buffer.from(event));
        yield readResponse((await stream.next()).value, reply);
      }
      if (!model.sendsFinishReason) reply.finishReason ??= "stop";
    },

    async embed(texts, exchange) {
      const requests = texts.map((text) => ({ content: { role: "user", parts: [{ text }] } }));
      const response = await call({ exchange }, (sdk, options) => sdk.batchEmbedContents({ requests }, options));
      return items(response.embeddings).map((embedding) => field(embedding, "values"));
    },
  };
}

function readWhole(model: Model, response: unknown, reply: Reply): string {
  const added = readResponse(response, reply);
  if (!reply.finishReason && items(field(response, "candidates")).length === 0) throw new VendorFault("unreadable");
  reply.finishReason ??= impliedFinishReason(model);
  return added;
}

/** Each `data` line, in the one form that the SDK can parse: it stalls on a comment or a Unicode line separator. */
async function* dataEvents(exchange: Exchange): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let unfinished = "";
  for await (const chunk of exchange.chunks()) {
    const lines = decoder.decode(chunk, { stream: true }).split(/[\r\n]/);
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    yield* lines.flatMap(toEvent);
  }
  yield* toEvent(unfinished);
}

function toEvent(line: string): string[] {
  const data = line.startsWith("data:") ? line.slice("data:".length).trim() : "";
  if (data === "" || data === "[DONE]") return [];
  return [`data: ${data.replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029")}\n\n`];
}
