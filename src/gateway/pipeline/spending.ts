import type { BudgetScope } from "../../platform/config/gateway-config.js";
import { callLogUnavailable } from "../calls/call-log.js";
import type { Attempt, OnRequest } from "../providers/provider.js";
import type { CallOrigin, Services } from "./call.js";

/**
 * What one call has reserved and spent. It is kept as it happens rather than returned by a step, because a step that
 * throws may already have been billed.
 */
export class Spending {
  /** The router adds one for each request to a vendor. */
  readonly attempts: Attempt[] = [];
  /** The router calls it as it sends each. */
  readonly onRequest: OnRequest;
  /** The budgets in which the call may hold a reservation. Recording the event releases it. */
  reservedIn: readonly BudgetScope[] = [];

  readonly #origin: CallOrigin;
  readonly #services: Services;
  #latest: { index: number; soFar(): Attempt } | undefined;

  constructor(origin: CallOrigin, services: Services, onRequest: () => void) {
    this.#origin = origin;
    this.#services = services;
    this.onRequest = (soFar) => {
      this.#latest = { index: this.attempts.length, soFar };
      onRequest();
    };
  }

  /** The attempts that have ended, and the one that a vendor still has, if any. */
  attemptsSoFar(): Attempt[] {
    const latest = this.#latest;
    return latest?.index === this.attempts.length ? [...this.attempts, latest.soFar()] : this.attempts;
  }

  /** Comes before every request to a vendor. `worstCost` is worked out only if a budget applies. */
  async reserve(budgets: readonly BudgetScope[], worstCost: () => number): Promise<void> {
    if (!this.#services.callLog.isWritable()) throw callLogUnavailable();
    if (budgets.length === 0) return;
    this.reservedIn = budgets;
    await this.#services.budgets.reserve(this.#origin.id, budgets, worstCost(), this.#origin.snapshot.clock);
  }

  isEmpty(): boolean {
    return this.reservedIn.length === 0 && this.attempts.length === 0;
  }
}
