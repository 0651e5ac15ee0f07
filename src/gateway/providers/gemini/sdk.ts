import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import type * as Sdk from "@google/generative-ai";
import { parseJson, stringifyJson } from "../../../platform/json.js";
import type { Exchange } from "../exchange.js";
import type { Model } from "../model.js";

type Fetch = (url: string, init: { headers: Headers; body: string }) => Promise<unknown>;

/** The exchange that one SDK call uses. `body` is what the SDK is given to read as a stream. */
interface Route {
  exchange: Exchange;
  body?: ReadableStream<Uint8Array>;
}

/**
 * The SDK always calls the global `fetch`, which would follow a redirect with the key and read a body of any size.
 * Its bundle has no imports, so it is evaluated here with a `fetch` of its own, and no global is touched. It is given
 * the gateway's `JSON` too, which keeps the large integers of a tool call exact.
 */
function loadSdk(fetch: Fetch): typeof Sdk {
  const filename = createRequire(import.meta.url).resolve("@google/generative-ai");
  const sdk = {};
  const json = { parse: parseJson, stringify: stringifyJson };
  compileFunction(readFileSync(filename, "utf8"), ["exports", "fetch", "JSON"], { filename })(sdk, fetch, json);
  return sdk as typeof Sdk;
}

export function createGeminiClient(model: Model) {
  const routes = new Map<string, Route>();
  const basePath = new URL(model.baseUrl).pathname.replace(/\/$/, "");
  let lastRoute = 0;

  // The SDK begins each URL with the `baseUrl` of its call, which here is the name of the route.
  const sdk = loadSdk(async (url, init) => {
    const name = url.slice(0, url.indexOf("/"));
    const route = routes.get(name);
    if (!route) throw new Error("The Gemini SDK made a request that the gateway did not ask for.");
    const { exchange, body } = route;
    const headers = Object.fromEntries([...init.headers].filter(([, value]) => value !== ""));
    await exchange.post(basePath + url.slice(name.length), headers, init.body);
    return { ok: exchange.ok, status: exchange.status, body, json: () => exchange.json() };
  });
  const client = new sdk.GoogleGenerativeAI(model.apiKey() ?? "").getGenerativeModel({ model: model.model });

  return async function call<Result>(
    route: Route,
    send: (client: Sdk.GenerativeModel, options: Sdk.SingleRequestOptions) => Promise<Result>,
  ): Promise<Result> {
    const name = String(++lastRoute);
    routes.set(name, route);
    try {
      return await send(client, { baseUrl: name });
    } finally {
      routes.delete(name);
    }
  };
}
