import type { Adapter, Reply } from "./adapter.js";
import type { Exchange } from "./exchange.js";
import type { Model } from "./model.js";
import { costOf } from "./prices.js";
import type { Attempt, OnRequest, OnText } from "./provider.js";
import { estimatedUsage, noUsage } from "./usage.js";
import { VendorFault } from "./vendor-fault.js";

/** What stays the same over all the requests of one call. */
export interface VendorCall<Result> {
  kind: Attempt["kind"];
  signal: AbortSignal | undefined;
  attempts: Attempt[];
  onRequest: OnRequest | undefined;
  onText: OnText | undefined;
  /** By `performance.now()`. It moves on by the time spent waiting for the reader. */
  deadline: number;
  /** Text has gone to the reader, so no other request can take over. */
  hasSentText: boolean;
  /** Asks the reader to drop the text so far. False if some of it has already reached the caller. */
  resetStream?: (() => boolean) | undefined;
  /** Awaited before a request that follows one which failed and was billed. What it throws ends the call. */
  afterBilledFailure?: ((usd: number) => Promise<void>) | undefined;
  promptTokens(): number;
  perform(adapter: Adapter, request: VendorRequest<Result>): Promise<Result>;
}

/** One request to one model: its deadline, its cancellation, and its entry in the log however it ends. */
export class VendorRequest<Result> {
  readonly reply: Reply = {
    text: "",
    toolCalls: [],
    finishReason: undefined,
    refused: false,
    usage: undefined,
    cost: undefined,
  };
  readonly exchange: Exchange;
  readonly model: Model;

  readonly #call: VendorCall<Result>;
  readonly #startedAt = new Date();
  readonly #start = performance.now();
  /** When the vendor was last heard from, or the reader last caught up. */
  #heardAt = this.#start;
  #timer: NodeJS.Timeout | undefined;
  /** Set when it is the caller, not the vendor, who ends the request. */
  #cancelled: { error: unknown } | undefined;
  #stopWaiting: (() => void) | undefined;

  constructor(model: Model, exchange: Exchange, call: VendorCall<Result>) {
    this.model = model;
    this.exchange = exchange;
    this.#call = call;
  }

  /** Returns a vendor's failure, so that the router can retry. Throws a cancellation, or the reader's own error. */
  async run(adapter: Adapter): Promise<Result | VendorFault> {
    const call = this.#call;
    const onAbort = () => this.#cancel(call.signal?.reason);
    call.signal?.addEventListener("abort", onAbort);
    this.#watchDeadlines();
    call.onRequest?.(() => this.#attempt("cancelled", null));
    try {
      const result = await call.perform(adapter, this);
      this.#record("ok", null);
      return result;
    } catch (error) {
      if (this.#cancelled) {
        this.#record("cancelled", null);
        throw this.#cancelled.error;
      }
      const fault = [error, this.exchange.failure].find((cause) => cause instanceof VendorFault);
      return this.#fail(fault ?? new VendorFault(this.exchange.sent ? "unreadable" : "request"));
    } finally {
      clearTimeout(this.#timer);
      call.signal?.removeEventListener("abort", onAbort);
    }
  }

  /** Passes a stream's text to the reader. The vendor's clock stops while the reader is busy. */
  async relay(events: AsyncIterable<string>, filter: (piece: string) => string, onText: OnText): Promise<void> {
    try {
      for await (const piece of events) {
        this.exchange.eventRead();
        const text = filter(piece);
        const waiting = text === "" || this.#cancelled ? undefined : this.#deliver(text, onText);
        if (waiting) await waiting;
        if (this.#cancelled) throw this.#cancelled.error;
        this.#heardAt = performance.now();
        // A stream that never pauses may leave the timer no turn.
        if (this.#heardAt >= this.#call.deadline) this.#timeOut();
      }
    } catch (error) {
      // If the connection fails after the answer has ended, only the usage figures are lost.
      const answerIsWhole = this.reply.finishReason !== undefined && error === this.exchange.failure;
      if (this.#cancelled || !answerIsWhole) throw error;
    }
  }

  /** Gives a promise only if the reader is behind. */
  #deliver(text: string, onText: OnText): Promise<void> | undefined {
    this.#call.hasSentText = true;
    try {
      const pending = onText(text);
      if (pending) return this.#waitForReader(pending);
    } catch (error) {
      this.#cancel(error);
    }
    return undefined;
  }

  async #waitForReader(pending: Promise<void>): Promise<void> {
    clearTimeout(this.#timer);
    const since = performance.now();
    try {
      await new Promise<void>((resolve, reject) => {
        this.#stopWaiting = resolve;
        pending.then(resolve, reject);
        if (this.#cancelled) resolve();
      });
      this.#call.deadline += performance.now() - since;
      this.#heardAt = performance.now();
      this.#watchDeadlines();
    } catch (error) {
      this.#cancel(error);
    }
  }

  /** The timer is not moved for each piece of a stream. When it fires early, it is set again for the time left. */
  #watchDeadlines(): void {
    const due = Math.min(this.#call.deadline, this.#heardAt + this.model.settings.deadlines.attempt_ms);
    const left = Math.ceil(due - performance.now());
    if (left <= 0) this.#timeOut();
    else this.#timer = setTimeout(() => this.#watchDeadlines(), left);
  }

  #timeOut(): void {
    this.exchange.abort(new VendorFault("timeout"));
  }

  #cancel(error: unknown): void {
    this.#cancelled ??= { error };
    this.exchange.abort(new Error("The caller has gone."));
    this.#stopWaiting?.();
  }

  #fail(fault: VendorFault): VendorFault {
    this.exchange.abort(fault);
    this.#record(fault.kind === "timeout" ? "timeout" : "error", fault.message);
    return fault;
  }

  #record(outcome: Attempt["outcome"], error: string | null): void {
    this.#call.attempts.push(this.#attempt(outcome, error));
  }

  #attempt(outcome: Attempt["outcome"], error: string | null): Attempt {
    const usage = this.#usage(outcome);
    return {
      kind: this.#call.kind,
      provider: this.model.provider,
      model: this.model.model,
      outcome,
      http_status: this.exchange.status || null,
      error,
      started_at: this.#startedAt.toISOString(),
      latency_ms: Math.round(performance.now() - this.#start),
      usage,
      cost_usd: this.reply.cost ?? costOf(this.model.price, usage),
    };
  }

  /** A vendor bills work that it began, whether or not anyone waited for the end. It does not bill a refusal. */
  #usage(outcome: Attempt["outcome"]): Attempt["usage"] {
    const { reply } = this;
    if ((outcome === "ok" || reply.finishReason) && reply.usage) return reply.usage;
    const begun =
      reply.usage !== undefined || reply.finishReason !== undefined || reply.text !== "" || reply.toolCalls.length > 0;
    const refused = outcome === "error" || (outcome === "timeout" && !this.exchange.sent);
    return refused && !begun ? noUsage() : estimatedUsage(this.#call.promptTokens(), reply);
  }
}
