import { once, setMaxListeners } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { Hono } from "hono";
import { newCallId } from "../gateway/calls/event.js";
import { DRAIN_MS } from "../platform/scheduling.js";
import type { Gateway } from "./gateway.js";
import { createApp, createWorkerApp } from "./http/app.js";
import { createBodyBudget } from "./http/body-budget.js";
import type { AppEnv } from "./http/route.js";

export interface Listening {
  url: string;
  /** Stops taking requests and lets those in flight finish. Any still running after the drain time is cancelled. */
  close(): Promise<void>;
}

interface Address {
  host: string;
  port: number;
}

/** Serves the API and the console. */
export function listen(gateway: Gateway, address: Address): Promise<Listening> {
  return serveApp(createApp(gateway).route("/console", createConsole(gateway)), gateway, address);
}

/** Serves health and metrics only. */
export function listenAsWorker(gateway: Gateway, address: Address): Promise<Listening> {
  return serveApp(createWorkerApp(gateway), gateway, address);
}

async function serveApp(app: Hono<AppEnv>, gateway: Gateway, { host, port }: Address): Promise<Listening> {
  const server = createServer({ requestTimeout: 120_000 }, createRequestListener(app, gateway));
  // Longer than a load balancer's usual 60 s, so that it is never the gateway that closes a connection in use.
  server.keepAliveTimeout = 65_000;
  await once(server.listen({ host, port, backlog: 4096 }), "listening").catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "EADDRINUSE" ? "it is in use" : error.code;
    throw new Error(`Cannot listen on port ${port} of ${host}: ${cause}. Choose another with --port or --host.`);
  });
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = once(server.close(), "close");
      // A busy connection is never idle for long, so from now on each is closed after its next answer.
      server.prependListener("request", (_request, response) => response.setHeader("connection", "close"));
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await closed;
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}

function createRequestListener(app: Hono<AppEnv>, gateway: Gateway): RequestListener {
  const claimBody = createBodyBudget();
  const disconnectSignalOf = createDisconnectSignals();
  return getRequestListener(async (request, bindings) => {
    const { incoming, outgoing } = bindings as HttpBindings;
    const requestId = newCallId();
    outgoing.setHeader("x-request-id", requestId);
    outgoing.setHeader("cache-control", "no-store");
    outgoing.setHeader("x-content-type-options", "nosniff");
    const disconnectSignal = disconnectSignalOf(incoming.socket);
    const snapshot = gateway.live.current();
    const bodyClaim = claimBody(snapshot.config.limits.max_body_bytes_in_flight);
    try {
      return await app.fetch(request, { incoming, outgoing, requestId, snapshot, disconnectSignal, bodyClaim });
    } finally {
      // What was parsed from a body is in memory until its call ends, so it counts until then.
      bodyClaim.hold(0);
    }
  });
}

/** The pages load on the first visit, so a gateway that only serves calls never pays for them. */
function createConsole(gateway: Gateway): Hono<AppEnv> {
  const load = async () => (await import("./console/site.js")).createSite(gateway);
  let site: ReturnType<typeof load> | undefined;
  return new Hono<AppEnv>().all("*", async (context) => {
    site ??= load();
    return (await site).fetch(context.req.raw, context.env);
  });
}

/** Gives a signal that aborts when a connection closes. Its requests share it, since a signal is costly to make. */
function createDisconnectSignals(): (socket: Socket) => AbortSignal {
  const signals = new WeakMap<Socket, AbortSignal>();
  return (socket) => {
    const known = signals.get(socket);
    if (known) return known;
    const controller = new AbortController();
    if (socket.destroyed) controller.abort();
    socket.once("close", () => controller.abort());
    setMaxListeners(0, controller.signal);
    signals.set(socket, controller.signal);
    return controller.signal;
  };
}
