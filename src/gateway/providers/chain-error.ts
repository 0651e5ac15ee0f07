import { GatewayError } from "../../platform/errors.js";
import type { Model } from "./model.js";
import type { VendorFault } from "./vendor-fault.js";

/** Why one model of a chain gave no answer. */
export interface Miss {
  model: Model;
  fault: VendorFault;
  /** Present when the model was not asked, because its circuit breaker is open. */
  restingMs?: number;
}

/** `details.retryable` says whether the same call may succeed later with nothing changed. */
export function chainError(misses: readonly Miss[]): GatewayError {
  const asked = misses.filter((miss) => miss.restingMs === undefined);
  const retryable = misses.filter((miss) => miss.fault.passing);
  const waits = (asked.length > 0 ? retryable : misses).map((miss) => miss.restingMs ?? miss.fault.retryAfterMs);
  const waitIsKnown = waits.length > 0 && waits.every((wait) => wait !== undefined);
  const details = {
    retryable: retryable.length > 0,
    ...(waitIsKnown && { retry_after_s: Math.max(1, Math.ceil(Math.min(...waits) / 1000)) }),
  };
  const remedies = new Set(misses.map(remedyFor));
  const message = [...misses.map(describe), ...remedies].join(" ");

  if (asked.length === 0) return new GatewayError("UNAVAILABLE", message, details);
  const timedOut = asked.at(-1)?.fault.kind === "timeout";
  return new GatewayError(timedOut ? "PROVIDER_TIMEOUT" : "PROVIDER_ERROR", message, details);
}

export function emptyChainError(): GatewayError {
  const message =
    "No usable model serves this task. In config/models.yaml, give it a route to a model whose provider has its key set.";
  return new GatewayError("UNAVAILABLE", message, { retryable: false });
}

function describe({ model, fault, restingMs }: Miss): string {
  const subject = `Model ${model.model} at ${model.provider}`;
  if (restingMs === undefined) return `${subject} ${fault.message}.`;
  return `${subject} is resting after repeated failures: it ${fault.message}.`;
}

function remedyFor({ model, fault }: Miss): string {
  if (fault.kind !== "key") return fault.remedy;
  return model.apiKeyEnv ? `Check ${model.apiKeyEnv}.` : "Give the provider an api_key_env in config/models.yaml.";
}
