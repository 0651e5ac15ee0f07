import { z } from "zod";
import { authorize } from "../../../gateway/auth/authorize.js";
import { usageQuerySchema } from "../../../gateway/calls/usage.js";
import { variantSplit, variantSplitSchema } from "../../../gateway/calls/variant-split.js";
import { browseTasks } from "../../../gateway/prompts/browse.js";
import {
  describeSnippet,
  snippetSchema,
  taskDetailSchema,
  taskFilterSchema,
  taskSummarySchema,
} from "../../../gateway/prompts/describe.js";
import { route } from "../route.js";

export const taskRoutes = [
  route(
    {
      method: "get",
      path: "/llm/tasks",
      summary: "List tasks",
      access: "anyone",
      query: taskFilterSchema,
      response: z.object({ tasks: z.array(taskSummarySchema) }),
    },
    ({ snapshot, caller, query }, { switches }) => ({
      tasks: browseTasks(snapshot.library, switches, caller).list(query),
    }),
  ),

  route(
    {
      method: "get",
      path: "/llm/tasks/:key",
      summary: "Describe a task",
      access: "anyone",
      response: taskDetailSchema,
    },
    ({ snapshot, caller, param }, { switches }) =>
      browseTasks(snapshot.library, switches, caller).describe(param("key")),
  ),

  route(
    {
      method: "get",
      path: "/llm/tasks/:key/variants",
      summary: "Compare a task's variants",
      access: "read_calls",
      query: usageQuerySchema.pick({ from: true, to: true }),
      response: variantSplitSchema,
    },
    ({ snapshot, caller, param, query }, { switches, store }) => {
      const task = browseTasks(snapshot.library, switches, caller).find(param("key"));
      authorize(caller, "read_calls", { task: task.pinnedKey });
      return variantSplit(store, caller, task, query, snapshot.clock);
    },
  ),

  route(
    {
      method: "post",
      path: "/llm/tasks/:key/disable",
      summary: "Switch a task off",
      access: "operate",
      body: z.strictObject({ reason: z.string().max(500).optional() }),
      response: taskDetailSchema,
    },
    async ({ snapshot, caller, param, body }, { switches }) => {
      const tasks = browseTasks(snapshot.library, switches, caller);
      tasks.find(param("key"));
      authorize(caller, "operate", { task: param("key") });
      await switches.disable(param("key"), caller.name, body.reason);
      return tasks.describe(param("key"));
    },
  ),

  route(
    {
      method: "post",
      path: "/llm/tasks/:key/enable",
      summary: "Switch a task on again",
      access: "operate",
      response: taskDetailSchema,
    },
    async ({ snapshot, caller, param }, { switches }) => {
      const tasks = browseTasks(snapshot.library, switches, caller);
      tasks.find(param("key"));
      authorize(caller, "operate", { task: param("key") });
      await switches.enable(param("key"), caller.name);
      return tasks.describe(param("key"));
    },
  ),

  route(
    {
      method: "get",
      path: "/llm/snippets",
      summary: "List welfare snippets, their style tokens and their targets",
      access: "see_task",
      response: z.object({ snippets: z.array(snippetSchema) }),
    },
    ({ snapshot: { library }, caller }, { switches }) => {
      const tasks = browseTasks(library, switches, caller).current();
      return { snippets: library.welfare.map((snippet) => describeSnippet(library, snippet, tasks)) };
    },
  ),
];
