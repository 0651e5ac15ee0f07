import { parseJson, stringifyJson, tryParseJson } from "../platform/json.js";
import { TiergateError } from "./error.js";
import { readEvents } from "./read-events.js";
import type {
  Answer,
  AnyTasks,
  ErrorFields,
  InvokeRequest,
  Job,
  Preview,
  RequestOptions,
  StreamEvent,
  TaskTypes,
} from "./types.js";

export type {
  Answer,
  HistoryEntry,
  InvokeRequest,
  Job,
  Preview,
  RequestOptions,
  StreamEvent,
  ToolCall,
} from "./types.js";
export { TiergateError };

export interface ClientOptions {
  /** By default `http://127.0.0.1:8080`. */
  baseUrl?: string;
  apiKey?: string;
}

/** `Tasks` is the type of that name that `tiergate generate` writes. Without it, any key and payload compile. */
export function createClient<Tasks extends Record<keyof Tasks, TaskTypes> = AnyTasks>({
  baseUrl = "http://127.0.0.1:8080",
  apiKey,
}: ClientOptions = {}) {
  type Key = keyof Tasks & string;
  type Request<K extends Key> = InvokeRequest<K, Tasks[K]>;

  const send = async (
    path: string,
    body: object | undefined,
    { signal, idempotencyKey, headers }: RequestOptions = {},
  ) => {
    const response = await fetch(baseUrl.replace(/\/+$/, "") + path, {
      method: body ? "POST" : "GET",
      body: body && stringifyJson(body),
      signal,
      headers: {
        "content-type": "application/json",
        ...(apiKey && { authorization: `Bearer ${apiKey}` }),
        ...(idempotencyKey && { "idempotency-key": idempotencyKey }),
        ...headers,
      },
    }).catch((cause) => Promise.reject(asClientError(cause, signal)));
    if (response.ok) return response;
    const { status } = response;
    const { error } = (tryParseJson(await response.text().catch(() => "")) ?? {}) as { error?: ErrorFields };
    throw new TiergateError(
      error?.code
        ? error
        : { code: "BAD_RESPONSE", message: `HTTP ${status} came from something other than Tiergate.` },
      { status },
    );
  };

  const json = async <Result>(path: string, body: object | undefined, options?: RequestOptions) => {
    const response = await send(path, body, options);
    return (await response
      .text()
      .then(parseJson)
      .catch((cause) => Promise.reject(asClientError(cause, options?.signal)))) as Result;
  };

  const getJob = <K extends Key = Key>(id: string, options?: RequestOptions) =>
    json<Job<Tasks[K]["output"]>>(`/llm/jobs/${encodeURIComponent(id)}`, undefined, options);

  return {
    invoke: <K extends Key>(request: Request<K>, options?: RequestOptions) =>
      json<Answer<Tasks[K]["output"]>>("/llm/invoke", request, options),

    preview: <K extends Key>(request: Request<K>, options?: RequestOptions) =>
      json<Preview>("/llm/preview", request, options),

    /** Gives each piece of text and then the whole answer. Leaving the loop cancels the call. */
    async *stream<K extends Key>(
      request: Request<K>,
      options?: RequestOptions,
    ): AsyncGenerator<StreamEvent<Tasks[K]["output"]>> {
      const { body } = await send("/llm/invoke", { ...request, stream: true }, options);
      try {
        for await (const { event, data } of body ? readEvents(body) : []) {
          if (event === "error") throw new TiergateError(JSON.parse(data).error);
          if (event === "delta") yield { type: "delta", text: JSON.parse(data).text };
          if (event === "done") return yield { type: "done", answer: parseJson(data) as Answer<Tasks[K]["output"]> };
        }
      } catch (cause) {
        throw asClientError(cause, options?.signal);
      }
      throw new TiergateError({ code: "NETWORK_ERROR", message: "The stream ended before the answer was complete." });
    },

    jobs: {
      submit: <K extends Key>(request: Request<K>, options?: RequestOptions) =>
        json<{ id: string }>("/llm/jobs", request, options),
      get: getJob,
      /** Asks until the job has ended. Gives its answer or throws its error. */
      async wait<K extends Key = Key>(id: string, options?: RequestOptions): Promise<Answer<Tasks[K]["output"]>> {
        for (let pause = 50; ; pause = Math.min(pause * 2, 1000)) {
          const { state, result, error } = await getJob<K>(id, options);
          if (state === "completed" && result) return result;
          if (state === "failed" && error) throw new TiergateError(error);
          await new Promise((resolve) => setTimeout(resolve, pause));
        }
      },
    },
  };
}

/** An abort is the caller's own doing, so its reason is thrown as it is, as `fetch` does. */
function asClientError(cause: unknown, signal: AbortSignal | undefined): unknown {
  if (signal?.aborted) return signal.reason;
  if (cause instanceof TiergateError) return cause;
  if (cause instanceof SyntaxError)
    return new TiergateError({ code: "BAD_RESPONSE", message: "The answer is not JSON. Check baseUrl." });
  return new TiergateError(
    { code: "NETWORK_ERROR", message: "The connection to the gateway failed. Check baseUrl, and that it is running." },
    { cause },
  );
}
