import type { OpenAI } from "openai/client";
import type { APIError } from "openai/core/error";
import { type Model, VENDORS } from "../model.js";
import type { ChatRequest } from "../provider.js";

/** Tuning that a model may do without. A limit, a stop sequence or a tool is never dropped. */
const OPTIONAL = ["temperature", "top_p", "presence_penalty", "frequency_penalty", "seed", "stream_options"] as const;
const REASONING_MODEL = /^(o\d|gpt-[5-9])/;
const UNSUPPORTED = /unsupported|not support|unrecognized|unknown|unexpected|unavailable|not permitted/i;
/** Says that the model has no such parameter, or no schema mode. */
const NO_SUCH_PARAMETER =
  /(?:unsupported|unrecognized|unknown|unexpected)[ _](?:request |keyword )?(?:param|argument|field|name)|extra (?:inputs|fields)|json_schema\W* is not supported|type is unavailable/i;
/** Says that the refusal turns on what this request held. */
const CONDITIONAL = /value|\b(?:when|if|unless|both|together|combin\w+|range|than|above|below|between)\b/i;

type Body = Partial<OpenAI.ChatCompletionCreateParams>;

/** The form in which a model takes its parameters. */
export interface Dialect {
  readonly tokenLimit: "max_tokens" | "max_completion_tokens";
  readonly takesSchemas: boolean;
  readonly omitted: readonly (typeof OPTIONAL)[number][];
}

/**
 * One model's dialect: first guessed from its name and address, then learnt from its refusals. Only a refusal that
 * plainly concerns a parameter itself is kept for other calls. Any other may concern one caller's value.
 */
export class Dialects {
  readonly #firstGuess: Dialect["tokenLimit"];
  readonly #byCall = new WeakMap<ChatRequest, Dialect>();
  #shared: Dialect;

  constructor({ providerType, baseUrl, model }: Model) {
    // Some compatible servers ignore the newer name silently, so it is sent only where it is known to work.
    const newer = providerType === "openai" && (baseUrl === VENDORS.openai.baseUrl || REASONING_MODEL.test(model));
    this.#firstGuess = newer ? "max_completion_tokens" : "max_tokens";
    this.#shared = { tokenLimit: this.#firstGuess, takesSchemas: true, omitted: [] };
  }

  of(request: ChatRequest): Dialect {
    return this.#byCall.get(request) ?? this.#shared;
  }

  /** True when the call's next request will differ from the one that drew this complaint, so it can never loop. */
  learn(request: ChatRequest, sent: Body, { param, code, message }: APIError): boolean {
    const words = `${code} ${message}`;
    // A complaint about one call's schema says nothing of the model, and may name a property such as "temperature".
    if (!UNSUPPORTED.test(words) || /invalid schema/i.test(message)) return false;
    const complaint = param || message;
    const complainsOf = (name: keyof Body) => sent[name] !== undefined && new RegExp(`\\b${name}\\b`).test(complaint);
    // The SDK begins its message with the status.
    const numbers = message.replace(/^\d+ /, "").match(/(?<![\w.-])-?\d+(?:\.\d+)?(?![\w-])/g) ?? [];
    const quotes = (name: keyof Body) => numbers.some((number) => Number(number) === sent[name]);

    const refused = OPTIONAL.filter(complainsOf);
    const isAboutValue = CONDITIONAL.test(words) || [this.#firstGuess, ...refused].some(quotes);
    let amend: (dialect: Dialect) => Dialect;
    if (complainsOf(this.#firstGuess)) {
      const tokenLimit = this.#firstGuess === "max_tokens" ? "max_completion_tokens" : "max_tokens";
      // A server that finds the limit too high may ignore it under its other name.
      if (isAboutValue && !message.includes(tokenLimit)) return false;
      amend = (dialect) => ({ ...dialect, tokenLimit });
    } else if (sent.response_format?.type === "json_schema" && complainsOf("response_format")) {
      amend = (dialect) => ({ ...dialect, takesSchemas: false });
    } else if (refused.length > 0) {
      amend = (dialect) => ({ ...dialect, omitted: [...new Set([...dialect.omitted, ...refused])] });
    } else {
      return false;
    }
    this.#byCall.set(request, amend(this.of(request)));
    // Every stream sends the same `stream_options`, so no caller can be the cause of their refusal.
    const isAboutModel = refused.join() === "stream_options" || (NO_SUCH_PARAMETER.test(words) && !isAboutValue);
    if (isAboutModel) this.#shared = amend(this.#shared);
    return true;
  }
}

export function withoutOmitted<Sent extends Body>(body: Sent, { omitted }: Dialect): Sent {
  for (const name of omitted) body[name] = undefined;
  return body;
}
