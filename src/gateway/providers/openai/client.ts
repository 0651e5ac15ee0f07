import { OpenAI } from "openai/client";
import { stringifyJson } from "../../../platform/json.js";
import type { Exchange } from "../exchange.js";
import type { Model } from "../model.js";

type SdkOptions = Parameters<OpenAI["buildRequest"]>[0];
type SdkRequest = Awaited<ReturnType<OpenAI["buildRequest"]>>;

/** The request options that make an SDK call travel on this exchange. */
export function viaExchange(exchange: Exchange): OpenAI.RequestOptions {
  return { fetchOptions: { exchange } as OpenAI.RequestOptions["fetchOptions"] };
}

interface ExchangeRequest {
  exchange: Exchange;
  body: string;
}

/**
 * The SDK, with its transport replaced. It still names the endpoints, decodes whole replies, and reports errors.
 * Its own way to a socket builds several `Headers`, a `URL`, a timer and web streams for each request, and adds whatever
 * the OPENAI_* variables hold, which would then reach every compatible provider.
 */
export class PooledOpenAI extends OpenAI {
  readonly #basePath: string;
  readonly #headers: Record<string, string>;

  constructor(model: Model) {
    // The SDK insists on a key. Only the headers below are sent.
    super({ apiKey: "unused", baseURL: model.baseUrl, maxRetries: 0, logLevel: "off" });
    const key = model.apiKey();
    this.#basePath = new URL(model.baseUrl).pathname.replace(/\/$/, "");
    this.#headers = {
      "content-type": "application/json",
      "user-agent": "tiergate",
      ...(key && { authorization: `Bearer ${key}` }),
    };
  }

  override async buildRequest({ path, body, fetchOptions }: SdkOptions): Promise<SdkRequest> {
    const { exchange } = fetchOptions as Omit<ExchangeRequest, "body">;
    const req: ExchangeRequest = { exchange, body: stringifyJson(body) };
    return { req: req as unknown as SdkRequest["req"], url: this.#basePath + path, timeout: 0 };
  }

  protected override async fetchWithAuth(path: string, init: RequestInit): Promise<Response> {
    const { exchange, body } = init as ExchangeRequest;
    await exchange.post(path, this.#headers, body);
    const response = {
      ok: exchange.ok,
      status: exchange.status,
      headers: JSON_HEADERS,
      text: () => exchange.text(),
      json: () => exchange.json(),
    };
    return response as unknown as Response;
  }
}

/** The SDK is told that every reply is JSON, as some servers mislabel it. The real headers are on the exchange. */
const JSON_HEADERS: ReadonlyMap<string, string> = new Map([["content-type", "application/json"]]);
