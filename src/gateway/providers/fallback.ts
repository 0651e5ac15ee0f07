import { setTimeout as sleep } from "node:timers/promises";
import { GatewayError } from "../../platform/errors.js";
import type { ModelConnection } from "./connections.js";
import { Exchange } from "./exchange.js";
import type { Model } from "./model.js";
import { VendorFault } from "./vendor-fault.js";
import type { VendorCall } from "./vendor-request.js";
import { VendorRequest } from "./vendor-request.js";

/** Asks each model in turn until one answers, text has gone to the caller, or time is up. */
export async function askWithFallback<Result>(
  chain: readonly Model[],
  connectionTo: (model: Model) => ModelConnection,
  call: VendorCall<Result>,
): Promise<Result> {
  if (chain.length === 0) throw emptyChainError();
  const failures: ModelFailure[] = [];
  for (const model of chain) {
    call.signal?.throwIfAborted();
    const connection = connectionTo(model);
    const refusal = connection.breaker.tryAcquire(model);
    if (refusal) {
      failures.push({ model, fault: refusal.cause, cooldownMs: refusal.waitMs });
      continue;
    }
    const result = await askModel(model, connection, call);
    if (!(result instanceof VendorFault)) return result;
    failures.push({ model, fault: result });
    // A timer can fire a moment early, which must not start a request that has no time.
    if (call.hasSentText || call.deadline - performance.now() < 5) break;
  }
  throw chainError(failures);
}

async function askModel<Result>(
  model: Model,
  connection: ModelConnection,
  call: VendorCall<Result>,
): Promise<Result | VendorFault> {
  const { adapter, breaker } = connection;
  const maxStreamBytes = call.onText && model.settings.max_stream_mb * 2 ** 20;
  let retries = 0;
  for (;;) {
    let result: Result | VendorFault;
    try {
      const last = call.attempts.at(-1);
      if (last?.kind === call.kind && last.outcome !== "ok" && last.cost_usd) {
        await call.afterBilledFailure?.(last.cost_usd);
        call.signal?.throwIfAborted();
      }
      result = await new VendorRequest(model, new Exchange(connection, maxStreamBytes), call).run(adapter);
    } catch (error) {
      breaker.failed(model);
      throw error;
    }
    if (!(result instanceof VendorFault)) {
      breaker.succeeded();
      return result;
    }
    breaker.failed(model, result);
    call.hasSentText &&= !call.resetStream?.();
    if (call.hasSentText) return result;

    if (result.kind !== "parameter") {
      const wait = breaker.state() === "closed" ? backOff(model, result, retries++) : undefined;
      if (wait === undefined || performance.now() + wait >= call.deadline) return result;
      // The wait fails only on an abort, whose own reason is thrown next.
      await sleep(wait, undefined, { signal: call.signal }).catch(() => {});
    }
    call.signal?.throwIfAborted();
  }
}

/** How long to wait before the same model is asked again. Undefined when it should not be. */
function backOff({ settings: { retry } }: Model, fault: VendorFault, retries: number): number | undefined {
  // A request that timed out may still be running, and be billed.
  if (!fault.retryable || fault.kind === "timeout" || retries >= retry.max_retries) return undefined;
  if (fault.retryAfterMs === undefined) {
    return Math.min(retry.base_ms * 2 ** retries, retry.max_wait_ms) * (0.5 + Math.random() / 2);
  }
  // Jitter only ever lengthens the wait that a vendor asks for.
  return fault.retryAfterMs > retry.max_wait_ms ? undefined : Math.ceil(fault.retryAfterMs * (1 + Math.random() / 10));
}

/** Why one model of a chain gave no answer. */
interface ModelFailure {
  model: Model;
  fault: VendorFault;
  /** Present when the model was not asked, because its circuit breaker is open. */
  cooldownMs?: number;
}

/** `details.retryable` says whether the same call may succeed later with nothing changed. */
function chainError(failures: readonly ModelFailure[]): GatewayError {
  const asked = failures.filter((failure) => failure.cooldownMs === undefined);
  const retryable = failures.filter((failure) => failure.fault.retryable);
  const waits = (asked.length > 0 ? retryable : failures).map(
    (failure) => failure.cooldownMs ?? failure.fault.retryAfterMs,
  );
  const waitIsKnown = waits.length > 0 && waits.every((wait) => wait !== undefined);
  const details = {
    retryable: retryable.length > 0,
    ...(waitIsKnown && { retry_after_s: Math.max(1, Math.ceil(Math.min(...waits) / 1000)) }),
  };
  const remedies = new Set(failures.map(remedyFor));
  const message = [...failures.map(describe), ...remedies].join(" ");

  if (asked.length === 0) return new GatewayError("UNAVAILABLE", message, details);
  const timedOut = asked.at(-1)?.fault.kind === "timeout";
  return new GatewayError(timedOut ? "PROVIDER_TIMEOUT" : "PROVIDER_ERROR", message, details);
}

function emptyChainError(): GatewayError {
  const message =
    "No usable model serves this task. In config/models.yaml, give it a route to a model whose provider has its key set.";
  return new GatewayError("UNAVAILABLE", message, { retryable: false });
}

function describe({ model, fault, cooldownMs }: ModelFailure): string {
  const subject = `Model ${model.model} at ${model.provider}`;
  if (cooldownMs === undefined) return `${subject} ${fault.message}.`;
  return `${subject} is resting after repeated failures: it ${fault.message}.`;
}

function remedyFor({ model, fault }: ModelFailure): string {
  if (fault.kind !== "key") return fault.remedy;
  return model.apiKeyEnv ? `Check ${model.apiKeyEnv}.` : "Give the provider an api_key_env in config/models.yaml.";
}
