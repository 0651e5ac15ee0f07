import type { IncomingHttpHeaders } from "node:http";

interface FaultTraits {
  /** Follows the model's name in a sentence. Never the vendor's words, which may quote the prompt or a key. */
  message: string;
  remedy: string;
  /** The same request may succeed if it is sent again. */
  retryable: boolean;
  /** False for a fault that one caller's request can cause, so that no caller can open the breaker for everyone. */
  tripsBreaker: boolean;
}

const outage = (message: string): FaultTraits => ({
  message,
  remedy: "Try again later.",
  retryable: true,
  tripsBreaker: true,
});
const permanent = (message: string, remedy: string, tripsBreaker: boolean): FaultTraits => ({
  message,
  remedy,
  retryable: false,
  tripsBreaker,
});

const CHECK_ADDRESS = "Check the provider's base_url in config/models.yaml.";

const KINDS = {
  unreachable: { ...outage("could not be reached"), remedy: `${CHECK_ADDRESS} Check the network too.` },
  broken: outage("broke off before its answer was complete"),
  unreadable: { ...outage("sent a reply that could not be read"), remedy: CHECK_ADDRESS },
  server: outage("reported a fault of its own"),
  rate_limit: outage("is limiting the rate of requests"),
  timeout: { ...outage("did not answer in time"), remedy: "Try again, or raise deadlines in config/models.yaml." },
  tool_call: { ...outage("made a tool call that was not valid"), tripsBreaker: false },
  empty: { ...outage("gave an empty answer"), tripsBreaker: false },
  stopped: { ...outage("stopped before its answer was complete"), tripsBreaker: false },
  no_finish_reason: {
    ...outage("did not say that its answer was complete"),
    remedy:
      "If its server never sends a finish reason, give the model sends_finish_reason: false in config/models.yaml.",
  },
  thinking: permanent(
    "began with reasoning that had no opening tag, and some of it was streamed",
    "Give the model starts_in_thinking: true in config/models.yaml.",
    false,
  ),
  oversized: permanent("sent a reply over the size limit", "Set max_tokens for the task.", false),
  redirect: permanent("answered with a redirect, which is never followed", CHECK_ADDRESS, true),
  key: permanent("refused the API key", "Check the provider's key.", true),
  credit: permanent("has no credit or quota left", "Top up the account with the vendor.", true),
  forbidden: permanent("denied access", "Check that the key may use this model, and the vendor's usage policy.", false),
  not_found: permanent("was not found", "Check the model's name and base_url in config/models.yaml.", false),
  too_long: permanent("found the prompt too long", "Send less, or route the task to a larger model.", false),
  request: permanent("refused the request", "Check that it supports the task's parameters, tools and files.", false),
  /** The adapter has learnt to do without the parameter, so the request goes again at once. */
  parameter: permanent("does not take one of the parameters", "Remove it from the task.", false),
} satisfies Record<string, FaultTraits>;

export type FaultName = keyof typeof KINDS;

export class VendorFault extends Error {
  override readonly name = "VendorFault";
  readonly remedy: string;
  readonly retryable: boolean;
  readonly tripsBreaker: boolean;

  constructor(
    readonly kind: FaultName,
    detail?: string,
    readonly retryAfterMs?: number,
  ) {
    const { message, remedy, retryable, tripsBreaker } = KINDS[kind];
    super(detail ? `${message} (${detail})` : message);
    this.remedy = remedy;
    this.retryable = retryable;
    this.tripsBreaker = tripsBreaker;
  }
}

const BY_STATUS: Record<number, FaultName> = {
  401: "key",
  402: "credit",
  403: "forbidden",
  404: "not_found",
  408: "server",
  409: "server",
  413: "too_long",
  429: "rate_limit",
};

/** `status` may come from an error inside a body, where it can be anything. `kind` is what the body says it means. */
export function statusFault(status: unknown, kind: FaultName | undefined, retryAfterMs?: number): VendorFault {
  if (typeof status !== "number" || status < 300 || status > 599) return new VendorFault(kind ?? "server");
  const byClass = status < 400 ? "redirect" : status < 500 ? "request" : "server";
  return new VendorFault(kind ?? BY_STATUS[status] ?? byClass, `HTTP ${status}`, retryAfterMs);
}

export function retryAfterMs(headers: IncomingHttpHeaders): number | undefined {
  const after = headers["retry-after"] || Number.NaN;
  const readings = [
    Number(headers["retry-after-ms"] || Number.NaN),
    Number(after) * 1000,
    Date.parse(String(after)) - Date.now(),
  ];
  const wait = readings.find(Number.isFinite);
  return wait === undefined ? undefined : Math.max(0, wait);
}
