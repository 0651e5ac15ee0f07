import { once } from "node:events";
import { createServer } from "node:http";

const ANSWER = JSON.stringify({
  id: "chatcmpl-bench",
  object: "chat.completion",
  created: 1,
  model: "gpt-4o-mini",
  choices: [
    {
      index: 0,
      finish_reason: "stop",
      message: { role: "assistant", content: "[PERSON_1] had a settled day. Ring [PHONE_1] about the pool visit." },
    },
  ],
  usage: { prompt_tokens: 700, completion_tokens: 20, total_tokens: 720 },
});

function answerAtOnce(response) {
  response.writeHead(200, { "content-type": "application/json", "content-length": ANSWER.length }).end(ANSWER);
}

/** A vendor that does as little as it can, so that it is not what is measured. */
export async function startVendor(respond = answerAtOnce) {
  const server = createServer((request, response) => request.resume().on("end", () => respond(response)));
  server.keepAliveTimeout = 600_000;
  await once(server.listen({ port: 0, host: "127.0.0.1", backlog: 4096 }), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}
