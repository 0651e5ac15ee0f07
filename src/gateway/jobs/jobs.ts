import { randomBytes } from "node:crypto";
import { GatewayError } from "../../platform/errors.js";
import type { Call } from "../pipeline/call.js";
import type { Pipeline } from "../pipeline/create-pipeline.js";
import { keyReusedError } from "./idempotency.js";
import type { JobOutcome } from "./job-records.js";
import type { Queues } from "./queues.js";

export const JOB_STATES = ["queued", "running", "completed", "failed"] as const;
const JOB_ID = /^job_[0-9a-f]{32}$/;

export interface Jobs {
  /** Checks the call and queues it. A refusal is recorded like that of any call. */
  submit(call: Call, idempotencyKey: string | undefined): Promise<{ id: string; isReplay: boolean }>;
  /** Another module's job is NOT_FOUND, like one that has expired. */
  read(id: string, module: string): Promise<JobOutcome & { id: string; state: (typeof JOB_STATES)[number] }>;
}

export function createJobs(pipeline: Pipeline, queues: Queues | undefined): Jobs {
  const requireQueues = (): Queues => {
    if (queues) return queues;
    throw new GatewayError("UNAVAILABLE", "Jobs need Redis. Set REDIS_URL, or use /llm/invoke.", { retryable: false });
  };

  const submit: Jobs["submit"] = async (call, key) => {
    const { jobs, records, cipher } = requireQueues();
    const { caller, request, traceparent } = call;
    const { attempts, ttl_seconds } = call.snapshot.config.jobs;
    if (request.stream) throw new GatewayError("INVALID_REQUEST", "A job cannot be streamed. Leave stream out.");
    // The key decides the id, so that a repeat finds the first job however far its submission got.
    const id = `job_${key ? cipher.digest(["job", caller.name, key]) : randomBytes(16).toString("hex")}`;
    const fingerprint = key ? cipher.digest([id, request]) : "";

    let first = key ? await orUnavailable(records.read(id)) : undefined;
    if (!first) {
      // Recall can cost money and refuses nothing, so it is left to the worker.
      await pipeline.preview({ ...call, request: { ...request, memory: undefined } });
      const input = { module: caller.name, request, traceparent };
      const isNew = await orUnavailable(records.create(id, input, fingerprint, ttl_seconds));
      if (!isNew) first = await orUnavailable(records.read(id));
    }
    if (first && first.fingerprint !== fingerprint) throw keyReusedError();
    if (!first?.outcome) await orUnavailable(jobs.add("call", {}, { jobId: id, attempts }));
    return { id, isReplay: first !== undefined };
  };

  return {
    submit: (call, key) =>
      submit(call, key).catch(async (fault) => {
        throw await pipeline.reject(call, call.request.task_key, fault);
      }),

    async read(id, module) {
      const { jobs, records } = requireQueues();
      // In this order, because a job leaves the queue only after its outcome is written.
      const queueState = JOB_ID.test(id) && (await orUnavailable(jobs.getJobState(id)));
      const record = queueState && (await orUnavailable(records.read(id)));
      if (!record || record.module !== module) {
        throw new GatewayError("NOT_FOUND", `The key "${module}" has no job with that id. It may have expired.`);
      }
      const { outcome } = record;
      if (outcome) return { id, state: outcome.error ? "failed" : "completed", ...outcome };
      if (queueState !== "unknown")
        return { id, state: queueState === "active" ? "running" : "queued", result: null, error: null };
      const message = "The job was lost, as when its worker dies on every try. Submit it again.";
      return { id, state: "failed", result: null, error: { code: "INTERNAL", message, details: {}, request_id: id } };
    },
  };
}

function orUnavailable<Reply>(reply: Promise<Reply>): Promise<Reply> {
  return reply.catch(() => {
    const message = "Redis (REDIS_URL) does not answer or is full, so jobs are not available. Try again shortly.";
    throw new GatewayError("UNAVAILABLE", message, { retry_after_s: 1, retryable: true });
  });
}
