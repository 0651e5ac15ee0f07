import { Hono } from "hono";
import { RegExpRouter } from "hono/router/reg-exp-router";
import { GatewayError, toGatewayError } from "../../platform/errors.js";
import { describeFault } from "../../platform/logger.js";
import { batchPerTick } from "../../platform/scheduling.js";
import type { Gateway } from "../gateway.js";
import { assertLocalRequest } from "./authenticate.js";
import { renderError } from "./render-error.js";
import { type AppEnv, type Route, route } from "./route.js";
import { callRoutes } from "./routes/calls.js";
import { governanceRoutes } from "./routes/governance.js";
import { healthRoutes } from "./routes/health.js";
import { invokeRoutes } from "./routes/invoke.js";
import { jobRoutes } from "./routes/jobs.js";
import { openAiRoutes } from "./routes/openai.js";
import { taskRoutes } from "./routes/tasks.js";

const ROUTES: readonly Route[] = [
  ...invokeRoutes,
  ...openAiRoutes,
  ...taskRoutes,
  ...callRoutes,
  ...governanceRoutes,
  ...jobRoutes,
  ...healthRoutes,
  route(
    { method: "get", path: "/openapi.json", summary: "This document", access: "anyone", response: "application/json" },
    async () => (await import("./openapi.js")).describeApi(ROUTES.map(({ spec }) => spec)),
  ),
];

export function createApp(gateway: Gateway): Hono<AppEnv> {
  return appOf(ROUTES, "There is no such route and method. /openapi.json lists them.", gateway);
}

export function createWorkerApp(gateway: Gateway): Hono<AppEnv> {
  return appOf(healthRoutes, "This is a worker, which serves only /healthz, /readyz and /metrics.", gateway);
}

function appOf(routes: readonly Route[], notFound: string, gateway: Gateway): Hono<AppEnv> {
  // By default Hono falls back to a slower router, in silence, when two paths overlap. This one refuses them.
  const app = new Hono<AppEnv>({ router: new RegExpRouter() });
  const nextBatch = batchPerTick();

  app.use(({ env: { incoming, snapshot } }, next) => {
    if (snapshot.keyring.isOpen) assertLocalRequest(incoming);
    return next();
  });
  for (const { spec, handle } of routes)
    app.on(spec.method, spec.path, (context) => handle(context, gateway, nextBatch));

  app.notFound((context) => renderError(new GatewayError("NOT_FOUND", notFound), context));
  app.onError((fault, context) => {
    const error = toGatewayError(fault);
    // The route's pattern is logged and never the URL, which is the caller's text.
    const line = { request_id: context.env.requestId, route: context.req.routePath, error_code: error.code };
    if (error === fault) gateway.logger.info(line, error.message);
    else gateway.logger.error({ ...line, fault: describeFault(fault) }, "Request failed");
    return renderError(error, context);
  });
  return app;
}
