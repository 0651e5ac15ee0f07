import type { Caller } from "../auth/caller.js";
import type { AnswerCache } from "../cache/answer-cache.js";
import type { CallLog } from "../calls/call-log.js";
import type { CallEvent } from "../calls/event.js";
import type { Budgets } from "../limits/budgets.js";
import type { RateLimits } from "../limits/rate-limits.js";
import type { Memory } from "../memory/memory.js";
import type { Switches } from "../prompts/switches.js";
import type { Completion, OnText, Sampling } from "../providers/provider.js";
import type { Router } from "../providers/router.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import type { InvokeRequest } from "./request.js";

/** Who is asking, and under which prompts and configuration. */
export interface CallOrigin {
  /** From `newCallId`. It is the request's id, the answer's and the event's. */
  id: string;
  caller: Caller;
  /** Taken once, so that a reload never changes a call in mid-course. */
  snapshot: Snapshot;
  /** Aborts when the caller leaves. */
  signal?: AbortSignal;
  traceparent?: string;
  /** The rate limit was taken earlier, as it is when a job is queued. */
  isCounted?: boolean;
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

/** A model's answer, still holding tokens, and who gave it. */
export interface Generated {
  completion: Completion;
  provider: string;
  model: string;
}

export interface Services {
  switches: Switches;
  memory: Memory;
  router: Router;
  cache: AnswerCache<Generated>;
  rateLimits: RateLimits;
  budgets: Budgets;
  callLog: CallLog;
  /** Tells the log, the metrics and the traces. `fault` is what was thrown, if anything. */
  observe(event: CallEvent, origin: CallOrigin, fault: unknown): void;
}
