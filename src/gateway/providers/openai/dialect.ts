import type { OpenAI } from "openai/client";
import type { APIError } from "openai/core/error";
import { type Model, VENDORS } from "../model.js";

/** Tuning that a model may do without. A limit, a stop sequence or a tool is never dropped. */
const OPTIONAL = ["temperature", "top_p", "presence_penalty", "frequency_penalty", "seed", "stream_options"] as const;
const REASONING_MODEL = /^(o\d|gpt-[5-9])/;
const UNSUPPORTED = /unsupported|not support|unrecognized|unknown|unexpected|unavailable|not permitted/i;

type Body = Partial<OpenAI.ChatCompletionCreateParams>;

/** The parameters that one model takes: first guessed from its name and address, then learnt from its refusals. */
export class Dialect {
  tokenLimit: "max_tokens" | "max_completion_tokens";
  takesSchemas = true;
  readonly #firstGuess: Dialect["tokenLimit"];
  readonly #refused = new Set<(typeof OPTIONAL)[number]>();

  constructor({ providerType, baseUrl, model }: Model) {
    // Some compatible servers ignore the newer name silently, so it is sent only where it is known to work.
    const newer = providerType === "openai" && (baseUrl === VENDORS.openai.baseUrl || REASONING_MODEL.test(model));
    this.#firstGuess = newer ? "max_completion_tokens" : "max_tokens";
    this.tokenLimit = this.#firstGuess;
  }

  dropRefused<Sent extends Body>(body: Sent): Sent {
    for (const name of this.#refused) body[name] = undefined;
    return body;
  }

  /** True when the next request will differ from the one that drew this complaint, so it can never loop. */
  learn(sent: Body, { param, code, message }: APIError): boolean {
    // A complaint about one call's schema says nothing of the model, and may name a property such as "temperature".
    if (!UNSUPPORTED.test(`${code} ${message}`) || /invalid schema/i.test(message)) return false;
    const complaint = param || message;
    const complainsOf = (name: keyof Body) => sent[name] !== undefined && new RegExp(`\\b${name}\\b`).test(complaint);

    if (complainsOf(this.#firstGuess)) {
      this.tokenLimit = this.#firstGuess === "max_tokens" ? "max_completion_tokens" : "max_tokens";
      return true;
    }
    if (sent.response_format?.type === "json_schema" && complainsOf("response_format")) {
      this.takesSchemas = false;
      return true;
    }
    const refused = OPTIONAL.filter(complainsOf);
    for (const name of refused) this.#refused.add(name);
    return refused.length > 0;
  }
}
