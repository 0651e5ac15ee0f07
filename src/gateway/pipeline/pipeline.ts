import type { GatewayError } from "../../platform/errors.js";
import { authorize } from "../auth/authorize.js";
import { callLogUnavailable } from "../calls/call-log.js";
import type { Answer } from "../calls/event.js";
import { createAdmission } from "./admission.js";
import { answerFromModel, answerOffline, type Restored } from "./answer.js";
import type { Call, CallOrigin, Services } from "./call.js";
import { Ledger } from "./ledger.js";
import { refuseUnknownPiiTypes } from "./plan.js";
import { type Prepared, prepare } from "./prepare.js";
import { type PreviewResult, previewCall, previewMessage } from "./preview.js";
import { embeddingFor } from "./recall.js";
import type { RememberRequest } from "./request.js";

export interface Pipeline {
  /** Records exactly one event, whatever the outcome, before it settles. Fails only with a GatewayError. */
  invoke(call: Call): Promise<Answer>;
  /** The same steps, stopping short of the model. */
  preview(call: Call, entrypoint?: string): Promise<PreviewResult>;
  /** Stores a snippet and gives its id. */
  remember(origin: CallOrigin, request: RememberRequest): Promise<string>;
  /** Records a call that failed before it could be read, and gives the error to answer with. */
  reject(origin: CallOrigin, askedKey: unknown, fault: unknown): Promise<GatewayError>;
  inFlight(): number;
  /** Resolves when every call that has begun is recorded. */
  settled(): Promise<void>;
}

export function createPipeline(services: Services): Pipeline {
  const admission = createAdmission(services.rateLimits);
  let unrecorded = 0;

  /** The way of a call. Every route, job and prompt test comes through here. */
  const invoke = async (call: Call): Promise<Answer> => {
    const ledger = new Ledger(services, call, call.request.task_key);
    const { prepared, restored } = await recorded(call, ledger, true, async () => {
      authorize(call.caller, "call");
      if (!services.callLog.isWritable()) throw callLogUnavailable();
      const prepared = await prepare(call, ledger, services);
      const restored = call.snapshot.matrix.offline
        ? answerOffline(prepared, ledger)
        : await answerFromModel(call, prepared, ledger, services);
      return { prepared, restored };
    });
    if (restored.unsent !== "") await call.onText?.(restored.unsent);
    return toAnswer(ledger, prepared, restored);
  };

  /** Work that is not a call leaves an event only if it asked a vendor for embeddings. */
  const recorded = async <Result>(origin: CallOrigin, ledger: Ledger, isCall: boolean, work: () => Promise<Result>) => {
    const needsEvent = () => isCall || ledger.hasSpent();
    unrecorded++;
    try {
      const result = await admission.admit(origin, work).catch(async (fault) => {
        throw needsEvent() ? await ledger.fail(fault) : fault;
      });
      if (needsEvent()) await ledger.commit();
      return result;
    } finally {
      unrecorded--;
    }
  };

  return {
    invoke,
    preview(call, entrypoint) {
      const ledger = new Ledger(services, call, call.request.task_key);
      return recorded(call, ledger, false, () =>
        entrypoint === undefined
          ? previewCall(call, ledger, services)
          : previewMessage(call, entrypoint, ledger, services),
      );
    },
    remember(origin, { scope, text, pii }) {
      const ledger = new Ledger(services, origin, undefined);
      ledger.chargeTo("memory.store", "memory.store");
      return recorded(origin, ledger, false, () => {
        refuseUnknownPiiTypes(pii, origin.snapshot.policy.piiTypes);
        return services.memory.remember(
          { module: origin.caller.name, scope, text, known: pii?.known ?? [] },
          embeddingFor(origin, {}, ledger),
        );
      });
    },
    reject: (origin, askedKey, fault) => new Ledger(services, origin, askedKey).fail(fault),
    inFlight: admission.inFlight,
    async settled() {
      while (unrecorded > 0) await new Promise((resolve) => setTimeout(resolve, 10));
    },
  };
}

function toAnswer(
  { event }: Ledger,
  { task, variant, template_hash, render_hash }: Prepared,
  restored: Restored,
): Answer {
  return {
    id: event.id,
    task_key: task.key,
    version: task.version,
    variant: variant.name,
    config: event.config,
    status: restored.status,
    text: restored.text,
    output: restored.output,
    tool_calls: restored.tool_calls,
    provider: restored.provider,
    model: event.model,
    finish_reason: event.finish_reason,
    usage: event.usage,
    cost_usd: event.cost_usd,
    cached: event.cached,
    latency_ms: event.latency_ms,
    redactions: event.redactions,
    flags: event.flags,
    template_hash,
    render_hash,
  };
}
