import { OpenAPIHono, type RouteConfig } from "@hono/zod-openapi";
import { z } from "zod";
import { rolesFor } from "../../gateway/auth/authorize.js";
import { VERSION } from "../../platform/package.js";
import { errorBodySchema } from "./render-error.js";
import type { RouteSpec } from "./route.js";

export function describeApi(specs: readonly RouteSpec[]): object {
  const api = new OpenAPIHono();
  api.openAPIRegistry.registerComponent("securitySchemes", "key", { type: "http", scheme: "bearer" });
  for (const spec of specs) api.openAPIRegistry.registerPath(toOperation(spec));
  const info = { title: "Tiergate", version: VERSION, license: { name: "MIT", identifier: "MIT" } };
  return api.getOpenAPI31Document({ openapi: "3.1.0", info, servers: [{ url: "/" }] });
}

function toOperation({
  method,
  path,
  summary,
  access,
  body,
  query,
  headers,
  response,
  status = 200,
  streams,
}: RouteSpec): RouteConfig {
  const names = [...path.matchAll(/:(\w+)/g)].map(([, name]) => [name, z.string()]);
  const text = { schema: z.string() };
  const content = typeof response === "string" ? { [response]: text } : { "application/json": { schema: response } };
  return {
    method,
    path: path.replace(/:(\w+)/g, "{$1}"),
    operationId: `${method}${path.replace(/\W+/g, "_")}`,
    summary,
    description: access === "anyone" || access === "see_task" ? undefined : `Roles: ${rolesFor(access).join(", ")}.`,
    security: access === "anyone" ? [{}, { key: [] }] : [{ key: [] }],
    request: {
      params: z.object(Object.fromEntries(names)),
      query,
      headers,
      body: body && { required: true, content: { "application/json": { schema: body } } },
    },
    responses: {
      [status]: { description: summary, content: streams ? { ...content, "text/event-stream": text } : content },
      default: {
        description: "An error",
        content: { "application/json": { schema: errorBodySchema.meta({ id: "Error" }) } },
      },
    },
  };
}
