import {
  callDetailSchema,
  callFilterSchema,
  callPageSchema,
  listCalls,
  readCall,
} from "../../../gateway/calls/read-calls.js";
import { reportUsage, usageQuerySchema, usageReportSchema } from "../../../gateway/calls/usage.js";
import { GatewayError } from "../../../platform/errors.js";
import { route } from "../route.js";

export const callRoutes = [
  route(
    {
      method: "get",
      path: "/llm/calls",
      summary: "List calls, newest first",
      access: "read_calls",
      query: callFilterSchema,
      response: callPageSchema,
    },
    ({ snapshot, caller, query }, { store }) => listCalls(store, caller, query, snapshot.clock),
  ),

  route(
    {
      method: "get",
      path: "/llm/calls/:id",
      summary: "Read one call, with its prompt",
      access: "read_calls",
      response: callDetailSchema,
    },
    async ({ caller, param }, { store }) => {
      const call = await readCall(store, caller, param("id"));
      if (call) return call;
      throw new GatewayError("NOT_FOUND", "There is no call with that id that this key may read.");
    },
  ),

  route(
    {
      method: "get",
      path: "/llm/usage",
      summary: "Total calls, tokens, cost and latency",
      access: "read_calls",
      query: usageQuerySchema,
      response: usageReportSchema,
    },
    ({ snapshot, caller, query }, { store }) => reportUsage(store, caller, query, snapshot.clock),
  ),
];
