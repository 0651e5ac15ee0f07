import type { Answer } from "../calls/event.js";
import type { Call, CallOrigin, Runtime, Services } from "./call.js";
import { runCall } from "./pipeline.js";
import { type PreviewResult, previewMessage } from "./preview.js";
import type { RememberRequest } from "./request.js";
import { admit, createCapacity } from "./steps/admit.js";
import { assertKnownPiiTypes, budgetsOf } from "./steps/plan.js";
import { embeddingFor } from "./steps/recall.js";
import { createRecorder, MEMORY_STORE } from "./steps/record.js";

/** What routes, jobs and commands use. The steps of a call are in pipeline.ts. */
export interface Pipeline {
  /** Records exactly one event, whatever the outcome, before it settles. Fails only with a GatewayError. */
  invoke(call: Call): Promise<Answer>;
  /** The same steps, stopping short of the model. */
  preview(call: Call, entrypoint?: string): Promise<PreviewResult>;
  /** Stores a snippet and gives its id. */
  remember(origin: CallOrigin, request: RememberRequest): Promise<string>;
  /** Records a call that failed before it could be read, and gives the error to answer with. */
  reject(origin: CallOrigin, askedKey: unknown, fault: unknown): Promise<unknown>;
  inFlight(): number;
  /** Resolves when every call that has begun is recorded. */
  settled(): Promise<void>;
}

export function createPipeline(services: Services): Pipeline {
  const capacity = createCapacity();
  const recorder = createRecorder(services);
  const runtime = { ...services, capacity, recorder };
  return {
    invoke: (call) => runCall(call, "call", runtime),
    preview: (call, entrypoint) =>
      entrypoint === undefined ? runCall(call, "preview", runtime) : previewMessage(call, entrypoint, runtime),
    remember: (origin, request) => remember(origin, request, runtime),
    reject: (origin, askedKey, fault) => recorder.begin(origin, "call", askedKey).recordFailure(fault),
    inFlight: capacity.inFlight,
    settled: recorder.settled,
  };
}

/** Embedding a snippet can cost money, so it is admitted, budgeted and recorded as a call is. */
async function remember(origin: CallOrigin, { scope, text, pii }: RememberRequest, runtime: Runtime): Promise<string> {
  const { done, spending, record, recordFailure } = runtime.recorder.begin(origin, "remember");
  try {
    done.slot = await admit(origin, "remember", runtime);
    assertKnownPiiTypes(pii, origin.snapshot.policy.piiTypes);
    const snippet = { module: origin.caller.name, scope, text, known: pii?.known ?? [] };
    const id = await runtime.memory.remember(
      snippet,
      embeddingFor(origin, {}, budgetsOf(origin, MEMORY_STORE), spending),
    );
    await record();
    return id;
  } catch (fault) {
    throw await recordFailure(fault);
  }
}
