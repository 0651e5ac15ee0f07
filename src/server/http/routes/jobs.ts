import { z } from "zod";
import { authorize } from "../../../gateway/auth/authorize.js";
import { answerSchema, pinnedKeyOf } from "../../../gateway/calls/event.js";
import { JOB_STATES } from "../../../gateway/jobs/jobs.js";
import { invokeRequestSchema } from "../../../gateway/pipeline/request.js";
import { idempotencyHeaders, idempotencyKeyOf, markReplay } from "../idempotency-header.js";
import { errorBodySchema } from "../render-error.js";
import { callOf, route } from "../route.js";
import { invokeCall } from "./invoke.js";

const jobSchema = z.object({
  id: z.string(),
  state: z.enum(JOB_STATES),
  result: answerSchema.nullable(),
  error: errorBodySchema.shape.error.nullable(),
});

export const jobRoutes = [
  route(
    {
      method: "post",
      path: "/llm/jobs",
      summary: "Check a call and queue it",
      access: "call",
      body: invokeRequestSchema,
      headers: idempotencyHeaders,
      response: z.object({ id: z.string() }),
      status: 202,
      call: invokeCall,
    },
    async ({ context, caller, body }, { jobs, pipeline }) => {
      const call = callOf(context, caller, body);
      const { id, isReplay } = await jobs.submit(call, await idempotencyKeyOf(context, call, pipeline));
      if (isReplay) markReplay(context);
      context.header("location", `/llm/jobs/${id}`);
      return { id };
    },
  ),

  route(
    { method: "get", path: "/llm/jobs/:id", summary: "Read a job", access: "call", response: jobSchema },
    async ({ caller, param }, { jobs }) => {
      const job = await jobs.read(param("id"), caller.name);
      // The result holds real values, and the caller may have lost the task since it queued the job.
      if (job.result) authorize(caller, "call", { task: pinnedKeyOf(job.result) });
      return job;
    },
  ),
];
