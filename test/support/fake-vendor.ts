import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text as readText } from "node:stream/consumers";
import { type FakeAnswer, type FakeUsage, geminiWire, openAiWire } from "./fake-vendor-wire.js";

export interface FakeRequest {
  path: string;
  headers: IncomingHttpHeaders;
  /** Parsed JSON. */
  body: ReturnType<typeof JSON.parse>;
  /** The same as it was sent, with every digit of its numbers. */
  text: string;
  /** The connection closed before the reply was complete. */
  aborted: boolean;
  /** Bytes of a stream or an endless body written so far. */
  bytesSent: number;
}

export interface FakeReply {
  /** By default "OK", or "{}" in JSON mode, unless there are tool calls or a refusal. */
  text?: string;
  /** The text, as a stream sends it. A promise among them holds the stream there until it settles. */
  chunks?: (string | Promise<unknown>)[];
  /** 10 in and 5 out by default. Null leaves usage out. */
  usage?: FakeUsage | null;
  toolCalls?: FakeAnswer["toolCalls"];
  /** OpenAI's words are translated for Gemini. Any other goes out as it is. */
  finishReason?: string;
  /** OpenAI's `message.refusal`. */
  refusal?: string;
  /** For an embeddings request. By default, texts that share words get close vectors. */
  embed?: (text: string) => number[];
  /** With 300 or more, an error in the vendor's shape. */
  status?: number;
  /** Fields of the error. With no `status` it comes inside a 200, or as the event after the chunks. */
  error?: object;
  headers?: Record<string, string>;
  /** Sent as it is, in place of everything above but status and headers. */
  body?: string | object;
  /**
   * `hang`: no reply. `reset`: the connection drops at once. `garbage`: a 200 that is not JSON.
   * `endless`: a body, or a run of events, that never ends. After the chunks of a stream or half of a plain body,
   * `half` drops the connection, `cut` ends the response as if it were whole, and `stall` goes silent.
   */
  fault?: "hang" | "reset" | "garbage" | "endless" | "half" | "cut" | "stall";
  /** Nothing is sent until it settles. */
  hold?: Promise<unknown>;
}

type Script = string | FakeReply | ((request: FakeRequest) => string | FakeReply | Promise<string | FakeReply>);

/** OpenAI and OpenRouter at `${url}/v1`, and Gemini at `url`, on loopback. A string stands for `{ text }`. */
export async function startFakeVendor() {
  const requests: FakeRequest[] = [];
  const queue: Script[] = [];
  let standing: Script = {};

  const server = createServer(async (incoming, response) => {
    const text = await readText(incoming).catch(() => undefined);
    if (text === undefined) return;
    const { url: path = "", headers } = incoming;
    const request = { path, headers, text, body: text ? JSON.parse(text) : {}, aborted: false, bytesSent: 0 };
    response.on("close", () => {
      request.aborted = !response.writableFinished;
    });
    requests.push(request);
    const script = queue.shift() ?? standing;
    const reply = typeof script === "function" ? await script(request) : script;
    await respond(request, typeof reply === "string" ? { text: reply } : reply, response);
  });
  server.keepAliveTimeout = 120_000;
  await once(server.listen({ port: 0, host: "127.0.0.1", backlog: 4096 }), "listening");

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    /** Used in turn, one for each request, before the standing reply. */
    reply(...scripts: Script[]) {
      queue.push(...scripts);
    },
    always(script: Script) {
      standing = script;
    },
    reset() {
      requests.length = 0;
      queue.length = 0;
      standing = {};
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

async function respond(request: FakeRequest, reply: FakeReply, response: ServerResponse) {
  await reply.hold;
  if (reply.fault === "hang") return;
  if (reply.fault === "reset") return void response.socket?.resetAndDestroy();

  const { path, body } = request;
  const { status = 200, fault, usage = { input: 10, output: 5 }, toolCalls = [], refusal } = reply;
  const wire = path.includes("/v1beta/") ? geminiWire : openAiWire;
  const streamed = status < 300 && (body.stream === true || path.includes(":streamGenerateContent"));
  const fallback = body.response_format || body.generationConfig?.responseMimeType ? "{}" : "OK";
  const script =
    reply.chunks ?? (reply.text === undefined && (toolCalls[0] || refusal) ? [] : [reply.text ?? fallback]);
  const chunks = script.filter((chunk) => typeof chunk === "string");
  const answer = { ...reply, chunks, usage, toolCalls };
  const write = (data: string) => {
    request.bytesSent += Buffer.byteLength(data);
    return new Promise((resolve) => response.write(data, resolve));
  };
  const type = streamed && typeof reply.body !== "object" ? "text/event-stream" : "application/json";
  response.writeHead(status, { "content-type": type, ...reply.headers });

  if (reply.body !== undefined) {
    return void response.end(typeof reply.body === "string" ? reply.body : JSON.stringify(reply.body));
  }
  if (fault === "garbage") return void response.end(streamed ? "data: <html>\n\n" : "<html>");
  if (fault === "endless") {
    const filler = "and on ".repeat(2000);
    const piece = streamed ? wire.frame(wire.events({ ...answer, chunks: [filler] }, body).content.at(-1)) : filler;
    while (!request.aborted && !response.destroyed) await write(piece).then(() => new Promise(setImmediate));
    return;
  }

  let rest: string;
  if (streamed) {
    const { content, ending } = wire.events(answer, body);
    const opening = wire === openAiWire ? content.splice(0, 1) : [];
    for (const event of opening) await write(wire.frame(event));
    for (const step of script) await (typeof step === "string" ? write(wire.frame(content.shift())) : step);
    for (const event of content) await write(wire.frame(event));
    rest = (reply.error ? [wire.error(502, reply.error)] : ending).map(wire.frame).join("");
  } else {
    await Promise.all(script);
    if (status >= 300 || reply.error) rest = JSON.stringify(wire.error(status < 300 ? 502 : status, reply.error));
    else if (/embed(dings|Contents)$/i.test(path)) {
      const vectors = wire.inputs(body).map((text) => (reply.embed ?? bagOfWords)(text));
      rest = JSON.stringify(wire.embeddings(vectors, usage));
    } else rest = JSON.stringify(wire.whole(answer, body));
    if (fault) await write(rest.slice(0, rest.length / 2));
  }
  if (fault === "half") response.socket?.end();
  else if (fault !== "stall") response.end(fault ? "" : rest);
}

function bagOfWords(text: string): number[] {
  const vector = new Array(256).fill(0);
  for (const word of text.toLowerCase().match(/\p{L}{4,}/gu) ?? []) {
    vector[createHash("sha256").update(word).digest()[0]] += 1;
  }
  return vector;
}
