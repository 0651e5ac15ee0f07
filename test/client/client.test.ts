import fc from "fast-check";
import { expect, it } from "vitest";
import { createClient, TiergateError } from "../../src/client/index.js";
import { readEvents } from "../../src/client/read-events.js";
import { collect } from "../support/async.js";
import { chat, key, ROSTER_CALL, startGateway } from "../support/gateway.js";

async function connect(options = {}) {
  const gateway = await startGateway({ config: { keys: [key("app")] }, ...options });
  return { ...gateway, client: createClient({ baseUrl: `${gateway.url}/`, apiKey: "app-key" }) };
}

it("invokes, previews and streams", async () => {
  const { client, vendor } = await connect();
  vendor.reply('{"swaps":["[PERSON_1]"]}', { chunks: ["Kia ora ", "[PERSON_1]."] });
  expect((await client.invoke(ROSTER_CALL)).output).toEqual({ swaps: ["Aroha Ngata"] });
  expect((await client.preview(ROSTER_CALL)).messages.at(-1).content).toContain("[PERSON_1]");
  const events = await collect(client.stream(chat("Greet Aroha Ngata")));
  expect(events.pop()).toMatchObject({ type: "done", answer: { text: "Kia ora Aroha Ngata." } });
  expect(events.map(({ text }) => text).join("")).toBe("Kia ora Aroha Ngata.");
});

it("throws errors that carry the code", async () => {
  const { client, vendor, stop } = await connect();
  const error = await client.invoke({ task_key: "chat.general.v1" }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(TiergateError);
  expect(error).toMatchObject({
    code: "PROMPT_VARIABLE_MISSING",
    status: 400,
    details: { missing: ["MESSAGE"] },
    requestId: expect.any(String),
  });
  vendor.reply({ chunks: ["The start of an answer. ".repeat(40)], fault: "half" }, { status: 502, body: "<html>" });
  await expect(collect(client.stream(chat("hi")))).rejects.toMatchObject({ code: "PROVIDER_ERROR" });
  await expect(createClient({ baseUrl: vendor.url }).invoke(chat("hi"))).rejects.toMatchObject({
    code: "BAD_RESPONSE",
  });
  await stop();
  await expect(client.invoke(chat("hi"))).rejects.toMatchObject({ code: "NETWORK_ERROR" });
});

it("cancels the call on an abort, and when the loop is left", async () => {
  const { client, vendor } = await connect();
  vendor.reply({ fault: "hang" }, { chunks: ["The start of an answer. ".repeat(40)], fault: "stall" });
  const controller = new AbortController();
  const pending = client.invoke(chat("hi"), { signal: controller.signal });
  await expect.poll(() => vendor.requests.length).toBe(1);
  controller.abort(new Error("Enough"));
  await expect(pending).rejects.toThrow("Enough");
  for await (const _ of client.stream(chat("hi"))) break;
  await expect.poll(() => vendor.requests.map(({ aborted }) => aborted)).toEqual([true, true]);
});

it("reads events that are cut at any byte", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.string({ unit: "binary" })),
    fc.integer({ min: 1, max: 9 }),
    async (texts, size) => {
      const bytes = Buffer.from(texts.map((text) => `event: delta\ndata: ${JSON.stringify(text)}\n\n`).join(""));
      const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
        bytes.subarray(n * size, (n + 1) * size),
      );
      const events = await collect(readEvents(ReadableStream.from(pieces)));
      expect(events.map(({ data }) => JSON.parse(data))).toEqual(texts);
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 50 });
});
