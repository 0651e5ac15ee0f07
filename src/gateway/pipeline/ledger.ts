import type { BudgetScope } from "../../platform/config/budget-scope.js";
import { GatewayError, toGatewayError } from "../../platform/errors.js";
import { callLogUnavailable } from "../calls/call-log.js";
import { type CallEvent, timeOfCallId } from "../calls/event.js";
import { scopesOfCall } from "../limits/budget-scopes.js";
import { TASK_KEY } from "../prompts/find-task.js";
import { totalCost, totalUsage } from "../providers/attempts.js";
import { noUsage } from "../providers/usage.js";
import type { RedactedPrompt } from "../redaction/redaction.js";
import type { CallOrigin, Services } from "./call.js";

/** The account of one call. Each step notes what it learns, so the event is as full as it can be however the call ends. */
export class Ledger {
  readonly event: CallEvent;
  prompt: RedactedPrompt | undefined;
  /** The budgets that the call draws on. */
  scopes: readonly BudgetScope[] = [];

  readonly #services: Services;
  readonly #origin: CallOrigin;
  readonly #start = performance.now();
  readonly #localTime: string;
  #pinnedKey: string;
  #hasReservation = false;

  constructor(services: Services, origin: CallOrigin, askedKey: unknown) {
    const { id, caller, snapshot } = origin;
    this.#services = services;
    this.#origin = origin;
    this.#localTime = snapshot.clock(timeOfCallId(id));
    // Text that is not shaped like a key could be anything, so it is not stored.
    this.#pinnedKey =
      typeof askedKey === "string" && askedKey.length <= 200 && TASK_KEY.test(askedKey) ? askedKey : "unknown";
    this.event = {
      event_type: "LLM_CALL",
      id,
      time: new Date(timeOfCallId(id)).toISOString(),
      module: caller.name,
      task_key: this.#pinnedKey,
      version: null,
      variant: null,
      config: null,
      status: "ok",
      error_code: null,
      error_message: null,
      text: null,
      output: null,
      tool_calls: [],
      provider: null,
      model: null,
      finish_reason: null,
      usage: noUsage(),
      cost_usd: 0,
      cached: false,
      latency_ms: 0,
      redactions: {},
      flags: [],
      style_tokens: [],
      template_hash: null,
      render_hash: null,
      attempts: [],
      content_stored: snapshot.config.calls.store_content,
      snapshot: snapshot.id,
      release: snapshot.release,
    };
  }

  chargeTo(key: string, pinnedKey: string): void {
    const { caller, snapshot } = this.#origin;
    this.event.task_key = key;
    this.#pinnedKey = pinnedKey;
    this.scopes = scopesOfCall(snapshot.config, caller, pinnedKey, this.#localTime);
  }

  /** Comes before every request to a vendor. `worstCost` is only worked out under a budget. */
  async authoriseSpend(worstCost: () => number): Promise<void> {
    if (!this.#services.callLog.isWritable()) throw callLogUnavailable();
    if (this.scopes.length === 0) return;
    this.#hasReservation = true;
    await this.#services.budgets.reserve(this.event.id, this.scopes, worstCost(), this.#origin.snapshot.clock);
  }

  hasSpent(): boolean {
    return this.#hasReservation || this.event.attempts.length > 0;
  }

  /** Records the failure, and gives the error to throw. */
  async fail(fault: unknown): Promise<GatewayError> {
    const { event } = this;
    const isCancelled = this.#origin.signal?.aborted ?? false;
    const error = isCancelled
      ? new GatewayError("UNAVAILABLE", "The call was cancelled before it finished.", { retryable: true })
      : toGatewayError(fault);
    const isOurFault = error.code === "INTERNAL" || error.code.startsWith("PROVIDER_");
    const reachedVendor = event.attempts.some(({ kind, outcome }) => kind !== "embedding" || outcome !== "ok");
    event.status = isCancelled ? "cancelled" : reachedVendor || isOurFault ? "error" : "rejected";
    event.error_code = isCancelled ? null : error.code;
    event.error_message = isCancelled ? null : error.message;
    if (typeof error.details.rule === "string") event.flags = [...new Set([...event.flags, error.details.rule])];
    // The log keeps what it cannot write yet, and the first cause is the one that the caller needs.
    await this.commit(isCancelled ? undefined : fault).catch(() => undefined);
    return error;
  }

  async commit(fault?: unknown): Promise<void> {
    const { event } = this;
    const { callLog, observe } = this.#services;
    if (event.provider === null) {
      const last = event.attempts.at(-1);
      event.provider = last?.provider ?? null;
      event.model = last?.model ?? null;
    }
    event.usage = totalUsage(event.attempts);
    event.cost_usd = totalCost(event.attempts);
    event.latency_ms = Math.round(performance.now() - this.#start);
    const prompt = event.content_stored ? this.prompt : undefined;
    try {
      await callLog.record({
        event,
        prompt,
        localTime: this.#localTime,
        pinnedKey: this.#pinnedKey,
        budgets: this.#hasReservation ? this.scopes : [],
      });
    } finally {
      observe(event, this.#origin, fault);
    }
  }
}
