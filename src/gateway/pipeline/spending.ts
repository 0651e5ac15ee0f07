import type { BudgetScope } from "../../platform/config/gateway-config.js";
import { callLogUnavailable } from "../calls/call-log.js";
import type { Attempt } from "../providers/provider.js";
import type { CallOrigin, Services } from "./call.js";

/**
 * What one call has reserved and spent. It is kept as it happens rather than returned by a step, because a step that
 * throws may already have been billed.
 */
export class Spending {
  /** The router adds one for each request to a vendor. */
  readonly attempts: Attempt[] = [];
  /** The budgets in which the call may hold a reservation. Recording the event releases it. */
  reservedIn: readonly BudgetScope[] = [];

  readonly #origin: CallOrigin;
  readonly #services: Services;

  constructor(origin: CallOrigin, services: Services) {
    this.#origin = origin;
    this.#services = services;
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
