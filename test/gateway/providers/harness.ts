import { onTestFinished } from "vitest";
import { compilePolicy } from "../../../src/gateway/policy/policy.js";
import { compileMatrix } from "../../../src/gateway/providers/matrix.js";
import { createRouter } from "../../../src/gateway/providers/router.js";
import { tempVendor } from "../../support/temp-vendor.js";

export const KEY = "test-key-0123456789";
export const TYPES = ["openai", "openrouter", "gemini"];

const MODELS = { openai: "gpt-4o-mini", openrouter: "openai/gpt-4o-mini", gemini: "gemini-2.5-flash" };
const { redactor } = compilePolicy(new Map());

export const redactText = (text) => redactor.begin({}).text(text);

/** JSON is YAML, so a test may give either. */
export function matrixOf(config, env = {}) {
  const text = typeof config === "string" ? config : JSON.stringify(config);
  return compileMatrix(new Map([["config/models.yaml", text]]), env);
}

export function promptOf(messages = [["user", "Say hello."]], { tools = [], attachments = [] } = {}) {
  const toMessage = ([role, text, extra]) => ({
    role,
    segments: [{ text, tier: "situation", origin: "template" }],
    ...extra,
  });
  return redactor.begin({}).prompt({
    messages: [["system", "Be kind."], ...messages].map(toMessage),
    taskTools: tools,
    requestTools: [],
    attachments,
  });
}

/** A router whose chain is a model of this type and, with `backup`, a second one at another fake vendor. */
export async function setUp(
  type,
  { model = MODELS[type], price, sends_finish_reason, backup = false, ...settings } = {},
) {
  const [vendor, second] = [await tempVendor(), await tempVendor()];
  const config = {
    providers: {
      main: { type, api_key_env: "MAIN_KEY", base_url: vendor.url + (type === "gemini" ? "" : "/v1") },
      spare: { type: "openai", base_url: `${second.url}/v1` },
    },
    models: {
      first: { provider: "main", model, price, sends_finish_reason },
      backup: { provider: "spare", model: "gpt-4o" },
    },
    routes: { default: backup ? ["first", "backup"] : ["first"] },
    retry: { max_retries: 0 },
    ...settings,
  };
  const reload = () => matrixOf(config, { MAIN_KEY: KEY });
  const matrix = reload();
  const router = createRouter();
  onTestFinished(router.close);
  const attempts = [];

  async function complete({ prompt, sampling = {}, json, toolChoice, ...options } = {}) {
    const request = { prompt: await (prompt ?? promptOf()), sampling, json, toolChoice };
    return router.complete({ chain: matrix.chain("any.task.v1.0"), request, signal: undefined, attempts, ...options });
  }

  /** Gives the completion with the pieces of text that were streamed. */
  async function stream(options = {}) {
    const pieces = [];
    return { ...(await complete({ onText: (text) => void pieces.push(text), ...options })), pieces };
  }

  const sent = () => vendor.requests.at(-1).body;
  return { vendor, second, matrix, reload, router, attempts, complete, stream, sent };
}

export function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error("The call was expected to fail.")),
    (error) => error,
  );
}
