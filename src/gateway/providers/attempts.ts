import { roundUsd } from "./prices.js";
import type { Attempt, Usage } from "./provider.js";
import { noUsage } from "./usage.js";

export function totalUsage(attempts: readonly Attempt[]): Usage {
  const total = noUsage();
  for (const { usage } of attempts) {
    total.input_tokens += usage.input_tokens;
    total.cached_input_tokens += usage.cached_input_tokens;
    total.output_tokens += usage.output_tokens;
    total.reasoning_tokens += usage.reasoning_tokens;
    total.estimated ||= usage.estimated;
  }
  return total;
}

/** Null when any attempt used tokens at an unknown price. */
export function totalCost(attempts: readonly Attempt[]): number | null {
  let total = 0;
  for (const { cost_usd } of attempts) {
    if (cost_usd === null) return null;
    total += cost_usd;
  }
  return roundUsd(total);
}
