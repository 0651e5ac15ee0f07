import { z } from "zod";
import { authorize } from "../../../gateway/auth/authorize.js";
import { type Answer, answerSchema, pinnedKeyOf } from "../../../gateway/calls/event.js";
import type { Call } from "../../../gateway/pipeline/call.js";
import {
  invokeRequestSchema,
  previewRequestSchema,
  previewSchema,
  rememberRequestSchema,
} from "../../../gateway/pipeline/request.js";
import { GatewayError } from "../../../platform/errors.js";
import { isObject } from "../../../platform/json.js";
import type { Gateway } from "../../gateway.js";
import { streamEvents } from "../event-stream.js";
import { idempotencyHeaders, idempotencyKeyOf, markReplay } from "../idempotency-header.js";
import { errorBody } from "../render-error.js";
import { type AppContext, callOf, originOf, route } from "../route.js";

export const invokeCall = {
  taskKeyField: "task_key",
  attachedBytes(body: unknown): number {
    const attachments = isObject(body) && Array.isArray(body.attachments) ? body.attachments : [];
    return attachments.reduce(
      (sum, attachment) => sum + (typeof attachment?.data === "string" ? attachment.data.length : 0),
      0,
    );
  },
};

function invoke(context: AppContext, call: Call, gateway: Gateway): Promise<Answer> {
  const hasKey = "idempotency-key" in context.env.incoming.headers;
  return hasKey ? invokeOnce(context, call, gateway) : gateway.pipeline.invoke(call);
}

async function invokeOnce(context: AppContext, call: Call, { idempotency, pipeline }: Gateway): Promise<Answer> {
  const { answer, isReplay } = await idempotency.invoke(call, (await idempotencyKeyOf(context, call, pipeline)) ?? "");
  if (!isReplay) return answer;
  // A replay does not pass through the pipeline, and the caller may have lost the task since the first request.
  authorize(call.caller, "call", { task: pinnedKeyOf(answer) });
  markReplay(context);
  if (answer.text !== "") await call.onText?.(answer.text);
  return answer;
}

export const invokeRoutes = [
  route(
    {
      method: "post",
      path: "/llm/invoke",
      summary: "Run a task",
      access: "call",
      body: invokeRequestSchema,
      headers: idempotencyHeaders,
      response: answerSchema,
      streams: true,
      call: invokeCall,
    },
    ({ context, caller, body }, gateway) => {
      const call = callOf(context, caller, body);
      if (!body.stream) return invoke(context, call, gateway);
      return streamEvents(
        context,
        async (send) =>
          send(await invoke(context, { ...call, onText: (text) => send({ text }, "delta") }, gateway), "done"),
        (error) => [errorBody(error, context), "error"],
      );
    },
  ),

  route(
    {
      method: "post",
      path: "/llm/preview",
      summary: "See the redacted prompt that a call would send",
      access: "preview",
      body: previewRequestSchema,
      response: previewSchema,
    },
    async ({ context, caller, body }, { pipeline }) => {
      const { preview } = await pipeline.preview(
        { ...callOf(context, caller, body), mayUseDrafts: true },
        body.entrypoint,
      );
      return preview;
    },
  ),

  route(
    {
      method: "post",
      path: "/llm/memory",
      summary: "Store a memory snippet",
      access: "call",
      body: rememberRequestSchema,
      response: z.object({ id: z.string() }),
    },
    async ({ context, caller, body }, { pipeline }) => ({
      id: await pipeline.remember(originOf(context, caller), body),
    }),
  ),

  route(
    {
      method: "delete",
      path: "/llm/memory/:id",
      summary: "Forget a memory snippet",
      access: "call",
      response: z.object({ id: z.string(), deleted: z.literal(true) }),
    },
    async ({ caller, param }, { memory }) => {
      const id = param("id");
      if (/^[\w-]+$/.test(id) && (await memory.forget({ module: caller.name, id }))) return { id, deleted: true };
      throw new GatewayError("NOT_FOUND", `The key "${caller.name}" has no snippet with that id.`);
    },
  ),
];
