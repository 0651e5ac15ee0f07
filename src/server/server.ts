import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { newCallId } from "../gateway/calls/event.js";
import { DRAIN_MS } from "../platform/scheduling.js";
import { createConsole } from "./console/console.js";
import type { Gateway } from "./gateway.js";
import { createApp } from "./http/app.js";
import { createDepartures } from "./http/departures.js";

export interface Listening {
  url: string;
  /** Stops taking requests and lets those in flight finish. Any still running after the drain time is cancelled. */
  close(): Promise<void>;
}

export async function listen(gateway: Gateway, { host, port }: { host: string; port: number }): Promise<Listening> {
  const server = createServer({ requestTimeout: 120_000 }, createListener(gateway));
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

function createListener(gateway: Gateway): RequestListener {
  const app = createApp(gateway).route("/console", createConsole(gateway));
  const departureOf = createDepartures();
  return getRequestListener((request, bindings) => {
    const { incoming, outgoing } = bindings as HttpBindings;
    const requestId = newCallId();
    outgoing.setHeader("x-request-id", requestId);
    outgoing.setHeader("cache-control", "no-store");
    outgoing.setHeader("x-content-type-options", "nosniff");
    const departure = departureOf(incoming.socket);
    return app.fetch(request, { incoming, outgoing, requestId, snapshot: gateway.live.current(), departure });
  });
}
