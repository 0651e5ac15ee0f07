import { GatewayError, toGatewayError } from "../../../platform/errors.js";
import { asUndelivered } from "../../calls/call-log.js";
import {
  type CallEvent,
  type CallRecord,
  INTERRUPTED,
  type Judgement,
  timeOfCallId,
  UNKNOWN_TASK,
  withoutReason,
} from "../../calls/event.js";
import type { RunningCall } from "../../calls/running-calls.js";
import type { InputCheck } from "../../policy/input-check.js";
import { TASK_KEY } from "../../prompts/library.js";
import type { Task } from "../../prompts/template.js";
import type { Attempt } from "../../providers/provider.js";
import { totalCost, totalUsage } from "../../providers/usage.js";
import type { CallOrigin, Services, Work } from "../call.js";
import { Spending } from "../spending.js";
import type { Slot } from "./admit.js";
import { InvalidOutputError, type Reply } from "./ask-models.js";
import type { Outcome } from "./check-output.js";
import { flagsOf, JudgeBlockError } from "./judge.js";
import type { Plan } from "./plan.js";
import type { LoggedContent, RedactedCall } from "./redact.js";

/** Stands in for a task key in the events and budgets of storing a snippet. */
export const MEMORY_STORE = "memory.store";

const INTERRUPTION = {
  status: "error",
  error_code: INTERRUPTED,
  error_message:
    "The gateway died while a vendor had the call. Its latency and any unfinished request's cost are estimates.",
} as const;

/** What the steps have returned so far. A step that was not reached, or that threw, leaves its field undefined. */
export interface StepResults {
  slot: Slot | undefined;
  task: Task | undefined;
  plan: Plan | undefined;
  redacted: RedactedCall | undefined;
  input: InputCheck | undefined;
  inputJudgements: Judgement[] | undefined;
  reply: Reply | undefined;
  outcome: Outcome | undefined;
  content: LoggedContent | undefined;
}

/** Every field is there from the start, so that V8 gives all calls' results one shape. */
function noResults(): StepResults {
  return {
    slot: undefined,
    task: undefined,
    plan: undefined,
    redacted: undefined,
    input: undefined,
    inputJudgements: undefined,
    reply: undefined,
    outcome: undefined,
    content: undefined,
  };
}

/** Ends one piece of work: frees its slot and commits its event. Other work than a call has one only if it spent. */
export interface Recording {
  /** The steps put their results here. */
  done: StepResults;
  spending: Spending;
  record(): Promise<CallEvent>;
  /** Gives the error to throw. After `record` it records nothing, so that no call has two events. */
  recordFailure(fault: unknown): Promise<unknown>;
}

export interface Recorder {
  begin(origin: CallOrigin, work: Work, askedKey?: unknown): Recording;
  /** Resolves when all work that has begun is recorded. */
  settled(): Promise<void>;
}

interface Failure {
  error: GatewayError;
  /** What was thrown. */
  fault: unknown;
  isCancelled: boolean;
}

export function createRecorder(services: Services): Recorder {
  let unrecorded = 0;

  function begin(origin: CallOrigin, work: Work, askedKey?: unknown): Recording {
    const start = performance.now();
    const done = noResults();
    const spending = new Spending(origin, services, onRequest);
    const needsEvent = () => work === "call" || !spending.isEmpty();
    let running: RunningCall | undefined;
    let hasEnded = false;
    unrecorded++;

    function onRequest(): void {
      if (running) {
        running.hasChanged = true;
      } else {
        running = { since: performance.now(), hasChanged: true, isNoted: false, describe: describeInterrupted };
        services.runningCalls.add(running);
      }
    }

    function describeInterrupted(): CallRecord {
      // A note never replaces an event, as the call's own record may.
      return { ...toRecord({ ...eventOf(spending.attemptsSoFar()), ...INTERRUPTION }), isNoted: false };
    }

    function eventOf(attempts: Attempt[], failure?: Failure): CallEvent {
      const key = work === "remember" ? MEMORY_STORE : (done.task?.key ?? loggableKey(askedKey));
      return buildEvent(origin, key, done, attempts, failure, performance.now() - start);
    }

    function toRecord(event: CallEvent): CallRecord {
      const { task, redacted } = done;
      return {
        event,
        prompt: event.content_stored ? redacted?.prompt : undefined,
        localTime: origin.snapshot.clock(timeOfCallId(origin.id)),
        pinnedKey: task?.pinnedKey ?? event.task_key,
        budgets: spending.reservedIn,
        isUnknownTask: !task && work !== "remember" && !origin.snapshot.library.byKey.has(event.task_key),
        isNoted: running?.isNoted,
      };
    }

    async function end(failure?: Failure): Promise<CallEvent> {
      hasEnded = true;
      done.slot?.release();
      if (running) running.describe = undefined;
      try {
        const event = eventOf(spending.attempts, failure);
        if (needsEvent()) await commit(event, failure);
        return event;
      } finally {
        unrecorded--;
      }
    }

    async function commit(event: CallEvent, failure?: Failure): Promise<void> {
      let isCommitted = false;
      try {
        await services.callLog.record(toRecord(event));
        isCommitted = true;
      } finally {
        services.observe(
          isCommitted ? event : asUndelivered(event),
          origin,
          failure?.isCancelled ? undefined : failure?.fault,
        );
      }
    }

    async function recordFailure(fault: unknown): Promise<unknown> {
      if (hasEnded) return fault;
      const isCancelled = origin.signal?.aborted ?? false;
      const error = isCancelled ? cancelled() : toGatewayError(fault);
      // If the log is down it writes the event later, and the caller should hear the first cause, not that one.
      await end({ error, fault, isCancelled }).catch(() => undefined);
      return needsEvent() ? error : fault;
    }

    return { done, spending, record: end, recordFailure };
  }

  return {
    begin,
    async settled() {
      while (unrecorded > 0) await new Promise((resolve) => setTimeout(resolve, 10));
    },
  };
}

function buildEvent(
  { id, caller, snapshot }: CallOrigin,
  taskKey: string,
  { task, plan, redacted, input, inputJudgements, reply, outcome, content }: StepResults,
  attempts: Attempt[],
  failure: Failure | undefined,
  latencyMs: number,
): CallEvent {
  const answeredBy = outcome ?? attempts.findLast(({ kind }) => kind !== "judge");
  const error = failure?.isCancelled ? undefined : failure?.error;
  const blockedBy = typeof error?.details.rule === "string" ? [error.details.rule] : [];
  const blocked = failure?.fault instanceof JudgeBlockError ? failure.fault : undefined;
  const judgements = [inputJudgements, reply?.judgements, blocked?.judgements].flatMap((list) => list ?? []);
  const flags = [redacted?.assembled.recalled?.flags, input?.flags, outcome?.flags, flagsOf(judgements), blockedBy];
  const { store_content } = snapshot.config.calls;
  return {
    event_type: "LLM_CALL",
    id,
    time: new Date(timeOfCallId(id)).toISOString(),
    module: caller.name,
    task_key: taskKey,
    version: task?.version ?? null,
    variant: plan?.variant.name ?? null,
    config: plan?.config?.name ?? null,
    status: failure ? failedStatus(failure, attempts) : (outcome?.status ?? "ok"),
    error_code: error?.code ?? null,
    error_message: error?.message ?? null,
    text: failure?.fault instanceof InvalidOutputError ? failure.fault.loggedText : (content?.text ?? null),
    output: content?.output ?? null,
    tool_calls: content?.tool_calls ?? [],
    provider: answeredBy?.provider ?? null,
    model: answeredBy?.model ?? null,
    finish_reason: outcome?.finish_reason ?? null,
    usage: totalUsage(attempts),
    cost_usd: totalCost(attempts),
    cached: reply?.isCached ?? false,
    latency_ms: Math.round(latencyMs),
    redactions: redacted?.counts ?? {},
    flags: [...new Set(flags.flatMap((list) => list ?? []))],
    style_tokens: redacted?.assembled.tiers.styleTokens ?? [],
    template_hash: redacted?.templateHash ?? null,
    render_hash: redacted?.renderHash ?? null,
    attempts,
    ...(judgements.length > 0 && { judgements: store_content ? judgements : judgements.map(withoutReason) }),
    content_stored: store_content,
    snapshot: snapshot.id,
    release: snapshot.release,
  };
}

/** `rejected` is for a call that was refused before any model was asked for an answer, and with nothing gone wrong. */
function failedStatus({ error, isCancelled }: Failure, attempts: readonly Attempt[]): CallEvent["status"] {
  if (isCancelled) return "cancelled";
  const isOurFault = error.code === "INTERNAL" || error.code.startsWith("PROVIDER_");
  const reachedVendor = attempts.some(({ kind, outcome }) => kind === "chat" || outcome !== "ok");
  return reachedVendor || isOurFault ? "error" : "rejected";
}

/** Text that is not shaped like a task key could be personal data, so it is not stored. */
function loggableKey(asked: unknown): string {
  return typeof asked === "string" && asked.length <= 200 && TASK_KEY.test(asked) ? asked : UNKNOWN_TASK;
}

function cancelled(): GatewayError {
  return new GatewayError("UNAVAILABLE", "The call was cancelled before it finished.", { retryable: true });
}
