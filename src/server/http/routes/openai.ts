import { z } from "zod";
import type { Call } from "../../../gateway/pipeline/call.js";
import { browseTasks } from "../../../gateway/prompts/browse.js";
import { objectOf } from "../../../gateway/prompts/schema-shapes.js";
import { streamEvents } from "../event-stream.js";
import { attachedBytes, chatRequestSchema, toCall } from "../openai/request.js";
import { chatCompletionSchema, createChunks, toCompletion } from "../openai/response.js";
import { errorBody } from "../render-error.js";
import { originOf, route } from "../route.js";

const modelSchema = z.object({ id: z.string(), object: z.literal("model"), created: z.number(), owned_by: z.string() });

export const openAiRoutes = [
  route(
    {
      method: "post",
      path: "/v1/chat/completions",
      summary: "Run a task by the OpenAI protocol",
      access: "call",
      body: chatRequestSchema,
      response: chatCompletionSchema,
      streams: true,
      call: { taskKeyField: "model", attachedBytes },
    },
    async ({ context, caller, body }, { pipeline }) => {
      const origin = originOf(context, caller);
      let call: Call;
      try {
        call = withMessageInHistory({ ...origin, ...toCall(body) });
      } catch (fault) {
        throw await pipeline.reject(origin, body.model, fault);
      }
      if (!body.stream) return toCompletion(await pipeline.invoke(call), body.model);
      const chunks = createChunks(call.id, body.model);
      return streamEvents(
        context,
        async (send) => {
          const answer = await pipeline.invoke({ ...call, onText: (text) => send(chunks.text(text)) });
          for (const chunk of chunks.ending(answer, body.stream_options?.include_usage === true)) await send(chunk);
          await send("[DONE]");
        },
        (error) => [errorBody(error, context)],
      );
    },
  ),

  route(
    {
      method: "get",
      path: "/v1/models",
      summary: "List tasks as models",
      access: "see_task",
      response: z.object({ object: z.literal("list"), data: z.array(modelSchema) }),
    },
    ({ snapshot, caller }, { switches }) => {
      const tasks = browseTasks(snapshot.library, switches, caller).list({ status: "active" });
      return { object: "list", data: tasks.map(({ task_key }) => toModel(task_key)) };
    },
  ),

  route(
    {
      method: "get",
      path: "/v1/models/:key",
      summary: "Describe a task as a model",
      access: "see_task",
      response: modelSchema,
    },
    ({ snapshot, caller, param }, { switches }) =>
      toModel(browseTasks(snapshot.library, switches, caller).describe(param("key")).task_key),
  ),
];

function toModel(id: string): z.output<typeof modelSchema> {
  return { id, object: "model", created: 0, owned_by: "tiergate" };
}

/** A task with no MESSAGE placeholder would silently drop the user's message, so it is added to the history instead. */
function withMessageInHistory(call: Call): Call {
  const { MESSAGE: content, ...payload } = call.request.payload;
  const task = call.snapshot.library.byKey.get(call.request.task_key);
  if (!task || task.wordings.some(({ inputs }) => "MESSAGE" in objectOf(inputs.schema.properties))) return call;
  const { history } = call.request;
  const at =
    history.findLastIndex(
      (entry) => entry.role === "user" || (entry.role === "assistant" && !entry.tool_calls?.length),
    ) + 1;
  const withMessage = content ? history.toSpliced(at, 0, { role: "user", content: String(content) }) : history;
  return { ...call, request: { ...call.request, payload, history: withMessage } };
}
