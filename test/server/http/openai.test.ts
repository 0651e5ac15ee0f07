import OpenAI from "openai";
import { expect, it } from "vitest";
import { key, startGateway, task } from "../../support/gateway.js";

const model = "chat.general.v1";
const question = { role: "user", content: "Is Aroha Ngata on today?" };
const tools = [
  {
    type: "function",
    function: { name: "look_up", parameters: { type: "object", properties: { who: { type: "string" } } } },
  },
];

async function start(options = {}) {
  const started = await startGateway({ config: { keys: [key("app")] }, ...options });
  const openai = new OpenAI({ baseURL: `${started.url}/v1`, apiKey: "app-key", maxRetries: 0 });
  return { ...started, openai, completions: openai.chat.completions };
}

it("answers the real client, under the tiers and with redaction", async () => {
  const { completions, vendor, sent, as } = await start();
  vendor.reply("[PERSON_1] is.");
  const messages = [
    { role: "system", content: "Talk like a pirate." },
    { role: "user", content: "hi" },
    { role: "assistant", content: "Ahoy" },
    question,
  ];
  const completion = await completions.create({ model, messages, temperature: 0.3, stop: "jo@example.org" });
  expect(completion).toMatchObject({
    model,
    choices: [{ message: { content: "Aroha Ngata is." }, finish_reason: "stop" }],
    usage: { total_tokens: 15 },
  });
  expect(sent().map(({ role }) => role)).toEqual(["system", "user", "user", "assistant", "user"]);
  expect(sent()[0].content).not.toContain("pirate");
  expect(sent()[1].content).toContain("pirate");
  expect(sent()[4].content).toMatch(/^Is \[PERSON_1\] on today\?\n\nIf you are uncertain/);
  expect(vendor.requests[0].body).toMatchObject({ temperature: 0.3, stop: ["[EMAIL_1]"] });
  expect(await as("app").calls()).toMatchObject([{ id: completion.id, module: "app" }]);
});

it("streams, with usage", async () => {
  const { completions, vendor } = await start();
  vendor.reply({ chunks: ["Yes, [PER", "SON_1] is."] });
  const final = await completions
    .stream({ model, messages: [question], stream_options: { include_usage: true } })
    .finalChatCompletion();
  expect(final).toMatchObject({
    choices: [{ message: { content: "Yes, Aroha Ngata is." } }],
    usage: { prompt_tokens: 10 },
  });
});

it("fills other placeholders from payload, and never drops the user's message", async () => {
  const { completions, sent, vendor } = await start({
    files: task("a_b", "Site: {{SITE}}", { model_hints: { max_tokens: 50 } }),
  });
  await completions.create({
    model: "a.b.v1",
    messages: [{ role: "user", content: "hello" }],
    payload: { SITE: "north" },
    max_tokens: 999,
  });
  expect(
    sent()
      .slice(1)
      .map(({ content }) => content),
  ).toEqual(["hello", expect.stringMatching(/^Site: north/)]);
  const { max_tokens, max_completion_tokens } = vendor.requests[0].body;
  expect(max_tokens ?? max_completion_tokens).toBe(50);
});

it.each([false, true])("carries Gemini's tool call and thought signature round (streamed: %s)", async (streamed) => {
  const models = (vendor) => ({
    providers: { g: { type: "gemini", base_url: vendor.url } },
    models: { g: { provider: "g", model: "gemini-x" } },
  });
  const { completions, vendor } = await start({ models });
  const ask = (messages) =>
    streamed
      ? completions.stream({ model, messages, tools }).finalChatCompletion()
      : completions.create({ model, messages, tools });
  vendor.reply({
    toolCalls: [{ id: "c1", name: "look_up", arguments: '{"who":"[PERSON_1]"}', thoughtSignature: "c2lnbmVk" }],
  });
  const [{ message, finish_reason }] = (await ask([question])).choices;
  expect([finish_reason, message.tool_calls[0].function.arguments]).toEqual(["tool_calls", '{"who":"Aroha Ngata"}']);

  await ask([
    question,
    message,
    { role: "tool", tool_call_id: message.tool_calls[0].id, content: "Aroha Ngata is on" },
  ]);
  const { contents } = vendor.requests[1].body;
  expect(contents[1].parts.at(-1)).toMatchObject({
    thoughtSignature: "c2lnbmVk",
    functionCall: { args: { who: "[PERSON_1]" } },
  });
  expect(JSON.stringify(contents[2])).toContain("[PERSON_1] is on");
});

it.each([
  [{ n: 2 }, "n"],
  [{ logit_bias: { 1: 2 } }, "logit_bias"],
  [{ response_format: { type: "json_schema" } }, "response_format.type"],
  [{ payload: { MESSAGE: "x" } }, "payload"],
  [{ messages: [question, { role: "assistant", content: "Sure," }] }, "messages"],
])("refuses %j by name", async (more, param) => {
  const { completions, as } = await start();
  await expect(completions.create({ model, messages: [question], ...more })).rejects.toMatchObject({
    status: 400,
    type: "invalid_request_error",
    param,
  });
  expect(await as("app").calls()).toMatchObject([{ status: "rejected", task_key: model }]);
});

it("gives errors that the client knows, in a stream too", async () => {
  const { completions, vendor } = await start();
  await expect(completions.create({ model: "gpt-4o", messages: [question] })).rejects.toBeInstanceOf(
    OpenAI.NotFoundError,
  );
  vendor.reply({ chunks: ["Half an answer, and then "], fault: "half" });
  const stream = await completions.create({ model, messages: [question], stream: true });
  const readAll = async () => {
    for await (const chunk of stream) expect(chunk.choices[0].finish_reason).toBeNull();
  };
  await expect(readAll()).rejects.toMatchObject({ code: "PROVIDER_ERROR" });
});

it("lists a key's tasks as models", async () => {
  const { openai } = await start({ config: { keys: [key("app", ["module"], { tasks: ["chat.*"] })] } });
  expect((await openai.models.list()).data.map(({ id }) => id)).toEqual([model]);
  expect((await openai.models.retrieve(model)).id).toBe(model);
});

it("gives the flags in the tiergate field, plain and streamed", async () => {
  const { completions, vendor } = await start();
  vendor.always("Ask [PERSON_9].");
  const request = { model, messages: [question] };
  const expected = { status: "ok", flags: ["unknown_token"] };
  expect((await completions.create(request)).tiergate).toMatchObject(expected);
  const fields = [];
  for await (const { tiergate } of await completions.create({ ...request, stream: true })) fields.push(tiergate);
  expect(fields.filter(Boolean)).toMatchObject([expected]);
});
