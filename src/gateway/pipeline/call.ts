import type { Caller } from "../auth/caller.js";
import type { AnswerCache } from "../cache/answer-cache.js";
import type { CallLog } from "../calls/call-log.js";
import type { CallEvent, Judgement } from "../calls/event.js";
import type { RunningCalls } from "../calls/running-calls.js";
import type { Budgets } from "../limits/budgets.js";
import type { RateLimits } from "../limits/rate-limits.js";
import type { Memory } from "../memory/memory.js";
import type { Switches } from "../prompts/switches.js";
import type { Completion, OnText, Sampling } from "../providers/provider.js";
import type { Router } from "../providers/router.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import type { InvokeRequest } from "./request.js";
import type { Capacity } from "./steps/admit.js";
import type { Recorder } from "./steps/record.js";

/** The kinds of work that the pipeline admits and records. Only a call asks a model for an answer. */
export type Work = "call" | "preview" | "remember";

/** Who is asking, and under which prompts and configuration. */
export interface CallOrigin {
  /** From `newCallId`. It is the request's id, the answer's and the event's. */
  id: string;
  caller: Caller;
  /** Taken once, so that a reload never changes a call that is running. */
  snapshot: Snapshot;
  /** Aborts when the caller disconnects. */
  signal?: AbortSignal;
  traceparent?: string;
  /** For a job, which was counted when it was queued. */
  skipsRateLimit?: boolean;
}

export interface Call extends CallOrigin {
  request: InvokeRequest;
  /** Makes the call a stream. It gets text with the real values restored. */
  onText?: OnText;
  /** For prompt tests and authors' trials. */
  mayUseDrafts?: boolean;
  /** Always ask the vendor, as a prompt test must. */
  skipsCache?: boolean;
  /** What a caller of the OpenAI protocol may set. */
  overrides?: Omit<Sampling, "stop"> & { stop?: readonly string[]; json?: boolean };
}

/** A model's answer, still holding tokens, and who gave it. The cache stores it in this form. */
export interface ModelAnswer {
  completion: Completion;
  provider: string;
  model: string;
  /** The verdicts of the output rules' judges, if any were asked. */
  judgements?: Judgement[];
}

export interface Services {
  switches: Switches;
  memory: Memory;
  router: Router;
  cache: AnswerCache<ModelAnswer>;
  rateLimits: RateLimits;
  budgets: Budgets;
  callLog: CallLog;
  runningCalls: RunningCalls;
  /** Tells the log, the metrics and the traces. `fault` is what was thrown, if anything. */
  observe(event: CallEvent, origin: CallOrigin, fault: unknown): void;
}

/** The services, and the state that the calls of one process share. */
export interface Runtime extends Services {
  capacity: Capacity;
  recorder: Recorder;
}
