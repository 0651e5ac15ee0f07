import { setTimeout as sleep } from "node:timers/promises";
import { chainError, emptyChainError, type Miss } from "./chain-error.js";
import { Exchange } from "./exchange.js";
import type { Link } from "./links.js";
import type { Model } from "./model.js";
import { VendorFault } from "./vendor-fault.js";
import { type VendorCall, VendorRequest } from "./vendor-request.js";

/** Asks each model in turn until one answers, text has gone to the caller, or time is up. */
export async function askChain<Result>(
  chain: readonly Model[],
  linkTo: (model: Model) => Link,
  call: VendorCall<Result>,
): Promise<Result> {
  if (chain.length === 0) throw emptyChainError();
  const misses: Miss[] = [];
  for (const model of chain) {
    call.signal?.throwIfAborted();
    const link = linkTo(model);
    const refusal = link.breaker.refusal(model);
    if (refusal) {
      misses.push({ model, fault: refusal.cause, restingMs: refusal.waitMs });
      continue;
    }
    const result = await askModel(model, link, call);
    if (!(result instanceof VendorFault)) return result;
    misses.push({ model, fault: result });
    // A timer can fire a moment early, which must not start a request that has no time.
    if (call.committed || call.deadline - performance.now() < 5) break;
  }
  throw chainError(misses);
}

async function askModel<Result>(model: Model, link: Link, call: VendorCall<Result>): Promise<Result | VendorFault> {
  const { adapter, breaker } = link;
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
      result = await new VendorRequest(model, new Exchange(link, maxStreamBytes), call).run(adapter);
    } catch (error) {
      breaker.failed(model);
      throw error;
    }
    if (!(result instanceof VendorFault)) {
      breaker.succeeded();
      return result;
    }
    breaker.failed(model, result);
    call.committed &&= !call.resetStream?.();
    if (call.committed) return result;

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
  if (!fault.passing || fault.kind === "timeout" || retries >= retry.max_retries) return undefined;
  if (fault.retryAfterMs === undefined) {
    return Math.min(retry.base_ms * 2 ** retries, retry.max_wait_ms) * (0.5 + Math.random() / 2);
  }
  // Jitter only ever lengthens the wait that a vendor asks for.
  return fault.retryAfterMs > retry.max_wait_ms ? undefined : Math.ceil(fault.retryAfterMs * (1 + Math.random() / 10));
}
