import { once } from "node:events";
import { createServer } from "node:http";
import { text as readText } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** Stands in for both a trace collector and a webhook's receiver. Without `onRequest`, it keeps what it receives. */
export async function startListener(onRequest = undefined) {
  const received = [];
  const server = createServer(async (request, response) => {
    const body = await readText(request).catch(() => undefined);
    if (body === undefined) return;
    const seen = { path: request.url, headers: request.headers, body };
    if (onRequest) onRequest(seen);
    else received.push(seen);
    response.end("{}");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${server.address().port}`, received };
}
