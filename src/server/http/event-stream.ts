import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import { type GatewayError, toGatewayError } from "../../platform/errors.js";
import { stringifyJson } from "../../platform/json.js";
import type { AppContext } from "./route.js";

/** A reader that takes nothing for this long is treated as gone, so that it cannot hold a vendor request open. */
const STALLED_READER_MS = 60_000;

export type SendEvent = (data: unknown, event?: string) => void | Promise<void>;

/**
 * Answers with server-sent events. Nothing is sent before the first event, so a call that fails early gets an
 * ordinary error status. `send` gives a promise while the reader is behind, which keeps buffers bounded.
 */
export async function streamEvents(
  { env: { outgoing } }: AppContext,
  produce: (send: SendEvent) => Promise<void>,
  failure: (error: GatewayError) => Parameters<SendEvent>,
): Promise<Response> {
  const send: SendEvent = (data, event) => {
    if (outgoing.destroyed) return undefined;
    if (!outgoing.headersSent) {
      outgoing.writeHead(200, { "content-type": "text/event-stream; charset=utf-8", "x-accel-buffering": "no" });
    }
    const frame = `${event ? `event: ${event}\n` : ""}data: ${typeof data === "string" ? data : stringifyJson(data)}\n\n`;
    if (outgoing.write(frame)) return undefined;
    return new Promise<void>((resolve) => {
      const timer = setTimeout(() => outgoing.destroy(), STALLED_READER_MS);
      const resume = () => {
        clearTimeout(timer);
        outgoing.off("drain", resume).off("close", resume);
        resolve();
      };
      outgoing.on("drain", resume).on("close", resume);
    });
  };

  try {
    await produce(send);
  } catch (error) {
    if (!outgoing.headersSent) throw error;
    await send(...failure(toGatewayError(error)));
  }
  outgoing.end();
  return RESPONSE_ALREADY_SENT;
}
