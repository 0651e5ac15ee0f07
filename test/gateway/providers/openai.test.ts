import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Dialects } from "../../../src/gateway/providers/openai/dialect.js";
import { fitsStrictMode } from "../../../src/gateway/providers/openai/strict-schema.js";
import { failureOf, KEY, matrixOf, promptOf, redactText, setUp } from "./harness.js";

const closed = (properties) => ({
  type: "object",
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});
const sse = (...events) => events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join("");
const delta = (value, finish_reason?) => ({ choices: [{ delta: value, finish_reason }] });
const unsupported = (param) => ({
  status: 400,
  error: { code: "unsupported_parameter", param, message: `Unsupported parameter: '${param}'.` },
});

describe("requests", () => {
  test("carry the messages and sampling, and a stream asks for usage", async () => {
    const { vendor, stream, sent } = await setUp("openai");
    const sampling = { temperature: 0, top_p: 0.5, max_tokens: 9, seed: 1, presence_penalty: 1, frequency_penalty: 2 };
    await stream({ sampling: { ...sampling, stop: [await redactText("end")] } });
    expect(vendor.requests[0].path).toBe("/v1/chat/completions");
    expect(sent()).toEqual({
      model: "gpt-4o-mini",
      messages: [
        { role: "system", content: "Be kind." },
        { role: "user", content: "Say hello." },
      ],
      ...sampling,
      stop: ["end"],
      stream: true,
      stream_options: { include_usage: true },
    });
  });

  test("take nothing from the OPENAI_* variables", async () => {
    const { vendor, second, complete } = await setUp("openrouter", { backup: true });
    onTestFinished(() => vi.unstubAllEnvs());
    for (const name of ["API_KEY", "ADMIN_KEY", "ORG_ID", "PROJECT_ID"]) vi.stubEnv(`OPENAI_${name}`, "planted");
    vi.stubEnv("OPENAI_CUSTOM_HEADERS", "x-extra: planted");
    vi.stubEnv("OPENAI_BASE_URL", `${second.url}/planted`);
    vendor.reply({ status: 500 });
    await complete();

    expect(JSON.stringify([vendor.requests, second.requests])).not.toContain("planted");
    expect(vendor.requests[0].headers.authorization).toBe(`Bearer ${KEY}`);
    expect(second.requests[0].headers).not.toHaveProperty("authorization");
  });

  test("put images and PDFs in the last user message", async () => {
    const { complete, sent } = await setUp("openai");
    const attachments = [
      { media_type: "image/png", data: "AAAA" },
      { media_type: "application/pdf", data: "BBBB" },
    ];
    const messages = ["user", "assistant", "user"].map((role) => [role, "Look."]);
    await complete({ prompt: promptOf(messages, { attachments }) });
    expect(sent().messages[1].content).toBe("Look.");
    expect(sent().messages[3].content).toEqual([
      { type: "text", text: "Look." },
      { type: "image_url", image_url: { url: "data:image/png;base64,AAAA" } },
      { type: "file", file: { filename: "attachment-2.pdf", file_data: "data:application/pdf;base64,BBBB" } },
    ]);
  });

  test("carry tools, their calls and their results, but no other vendor's signature", async () => {
    const { complete, sent } = await setUp("openai");
    const tool = { name: "find", parameters: closed({}), strict: true };
    const messages = [
      ["assistant", "", { toolCalls: [{ id: "c1", name: "find", arguments: "{}", thought_signature: "c2ln" }] }],
      ["tool", "none", { toolCallId: "c1" }],
    ];
    await complete({ prompt: promptOf(messages, { tools: [tool] }), toolChoice: { name: "find" } });
    expect(sent().tools).toEqual([{ type: "function", function: tool }]);
    expect(sent().tool_choice).toEqual({ type: "function", function: { name: "find" } });
    expect(sent().messages.slice(1)).toEqual([
      {
        role: "assistant",
        content: null,
        tool_calls: [{ id: "c1", type: "function", function: { name: "find", arguments: "{}" } }],
      },
      { role: "tool", content: "none", tool_call_id: "c1" },
    ]);
  });
});

describe("parameters that a model refuses", () => {
  test("OpenAI itself and reasoning models get max_completion_tokens", async () => {
    expect(new Dialects(matrixOf("").models.get("mini")).of({}).tokenLimit).toBe("max_completion_tokens");
    const { complete, sent } = await setUp("openai", { model: "o3-mini" });
    await complete({ sampling: { max_tokens: 9 } });
    expect(sent().max_completion_tokens).toBe(9);
    expect(sent()).not.toHaveProperty("max_tokens");
  });

  test("are learnt once, and the limit is kept", async () => {
    const { vendor, complete, sent, attempts } = await setUp("openai", { model: "thinker" });
    vendor.always(({ body }) => {
      const refused = ["max_tokens", "temperature"].find((name) => name in body);
      return refused ? unsupported(refused) : "OK";
    });
    for (let call = 0; call < 2; call++) await complete({ sampling: { max_tokens: 9, temperature: 0.2 } });
    expect(attempts.map(({ http_status }) => http_status)).toEqual([400, 400, 200, 200]);
    expect(sent().max_completion_tokens).toBe(9);
  });

  test.each([
    ["temperature", { code: "unsupported_value", param: "temperature", message: "Only the default (1) is supported." }],
    ["temperature", { message: "That temperature is not supported by this model." }],
    ["top_p", { code: "unsupported_parameter", message: "Unsupported parameter: top_p=2." }],
    ["top_p", { code: "unsupported_parameter", message: "top_p is not supported when tools are given." }],
    ["seed", { message: "Unexpected seed." }],
    ["presence_penalty", { param: "presence_penalty", message: "Unsupported value." }],
  ])("a refused value of %s is left out of that call only: %j", async (name, error) => {
    const rig = await setUp("openai");
    rig.vendor.always(({ body }) => (body[name] === 2 ? { status: 400, error } : "OK"));
    for (const mode of ["complete", "stream"]) {
      for (const value of [2, 1]) await rig[mode]({ sampling: { [name]: value } });
    }
    expect(rig.vendor.requests.map(({ body }) => body[name])).toEqual([2, undefined, 1, 2, undefined, 1]);
  });

  test("a refused token limit fails that call, and the limit keeps its name", async () => {
    const { vendor, complete, sent } = await setUp("openai");
    vendor.reply({ status: 400, error: { message: "This model does not support max_tokens of 900000." } });
    await failureOf(complete({ sampling: { max_tokens: 900_000 } }));
    await complete({ sampling: { max_tokens: 9 } });
    expect(sent().max_tokens).toBe(9);
  });

  test("a refused schema means JSON mode for that call only", async () => {
    const { vendor, complete } = await setUp("openai");
    vendor.reply({ status: 400, error: { param: "response_format", message: "The keyword oneOf is unsupported." } });
    const ask = () => complete({ prompt: promptOf([["user", "Give JSON."]]), json: { schema: closed({}) } });
    await ask().then(ask);
    const modes = vendor.requests.map(({ body }) => body.response_format.type);
    expect(modes).toEqual(["json_schema", "json_object", "json_schema"]);
  });

  test("cannot cause a loop", async () => {
    const { vendor, complete } = await setUp("openai");
    vendor.always(unsupported("max_tokens, max_completion_tokens"));
    await failureOf(complete({ sampling: { max_tokens: 9 } }));
    expect(vendor.requests).toHaveLength(2);
  });

  test.each([
    { param: "temperature", code: "decimal_above_max_value" },
    { message: "Invalid schema for function 'weather': in 'temperature', 'oneOf' is not permitted." },
    { param: "tools[0].function.name", message: "Unknown function 'temperature'." },
  ])("do not include one that is only mentioned in %j", async (error) => {
    const { vendor, complete, sent } = await setUp("openai");
    vendor.reply({ status: 400, error });
    await failureOf(complete({ sampling: { temperature: 9 } }));
    await complete({ sampling: { temperature: 1 } });
    expect(sent().temperature).toBe(1);
  });

  test("a server without schemas gets JSON mode", async () => {
    const { vendor, complete, sent } = await setUp("openai");
    vendor.reply(unsupported("response_format"));
    await complete({ prompt: promptOf([["user", "Give JSON."]]), json: { schema: closed({}) } });
    expect(sent().response_format).toEqual({ type: "json_object" });
  });
});

describe("structured output", () => {
  const open = { type: "object", properties: { a: { type: "string" } } };
  const schemaMode = (schema, strict) => ({ type: "json_schema", json_schema: { name: "answer", schema, strict } });

  test.each([
    ["a schema that fits", "Go.", { schema: { $schema: "x", ...closed({}) } }, schemaMode(closed({}), true)],
    ["one that does not", "Go.", { schema: open }, schemaMode(open, false)],
    ["a list", "Give JSON.", { schema: { type: "array" } }, undefined],
    ["no schema", "Give JSON.", {}, { type: "json_object" }],
    ["a prompt that never says JSON", "Go.", {}, undefined],
  ])("for %s", async (_, text, json, format) => {
    const { complete, sent } = await setUp("openai");
    await complete({ prompt: promptOf([["user", text]]), json });
    expect(sent().response_format).toEqual(format);
  });

  test.each([
    [{ type: ["string", "null"] }, true],
    [{ type: "array", items: closed({ pattern: { type: "string", format: "date" } }) }, true],
    [{ anyOf: [{ type: "null" }, { $ref: "#" }] }, true],
    [{ type: "array" }, false],
    [{ type: "array", items: open }, false],
    [{ ...closed({ a: { type: "string" } }), required: [] }, false],
    [{ type: "string", format: "uri" }, false],
    [{ allOf: [{ type: "string" }] }, false],
    [{}, false],
  ])("strict mode and the property %j", (property, fits) => {
    expect(fitsStrictMode(closed({ property }))).toBe(fits);
  });
});

describe("replies", () => {
  test.each(["complete", "stream"])("a refusal stands in place of content: %s", async (mode) => {
    const rig = await setUp("openai");
    rig.vendor.reply({ refusal: "I cannot help." });
    expect(await rig[mode]()).toMatchObject({ text: "I cannot help.", outcome: "refused" });
  });

  test.each(["complete", "stream"])("a bare, whole reply with content in parts: %s", async (mode) => {
    const rig = await setUp("openai");
    const content = [{ type: "thinking" }, { type: "text", text: "Hi" }];
    const usage = { prompt_tokens: 3, completion_tokens: 1, prompt_tokens_details: null };
    rig.vendor.reply({ body: { choices: [{ message: { content, tool_calls: null } }], usage } });
    expect(await rig[mode]()).toMatchObject({ text: "Hi", outcome: "ok" });
    expect(rig.attempts[0].usage).toMatchObject({ input_tokens: 3, cached_input_tokens: 0, estimated: false });
  });

  test("a stream with comments and empty events, which ends with [DONE] alone", async () => {
    const { vendor, stream } = await setUp("openrouter", { sends_finish_reason: false });
    vendor.reply({ body: `: PROCESSING\n\n${sse({ choices: [] }, null, delta({ content: "Hi" }))}data: [DONE]\n\n` });
    expect(await stream()).toMatchObject({ pieces: ["Hi"], outcome: "ok" });
  });

  test("streamed tool calls that all have one index", async () => {
    const { vendor, stream } = await setUp("openai");
    const call = (id, json) => delta({ tool_calls: [{ index: 0, id, function: { name: "f", arguments: json } }] });
    vendor.reply({ body: sse(call("a", '{"n"'), call("a", ":1}"), call("b", { n: 2 }), delta({}, "stop")) });
    expect((await stream()).toolCalls).toEqual([
      { id: "a", name: "f", arguments: '{"n":1}' },
      { id: "b", name: "f", arguments: '{"n":2}' },
    ]);
  });

  test("a stream that breaks between its end and its usage is still an answer", async () => {
    const { vendor, stream, attempts } = await setUp("openai");
    const headers = { "content-length": "9999", connection: "close" };
    vendor.reply({ body: sse(delta({ content: "Hi" }, "stop")), headers });
    expect((await stream()).text).toBe("Hi");
    expect(attempts).toMatchObject([{ outcome: "ok", usage: { estimated: true } }]);
  });
});

describe.each(["complete", "stream"])("OpenRouter, %s", (mode) => {
  test("what was charged outranks the price list, on OpenRouter only", async () => {
    const costs = [];
    for (const type of ["openrouter", "openai"]) {
      const rig = await setUp(type);
      rig.vendor.reply({ usage: { input: 412, output: 38, cost: 0.25 } });
      await rig[mode]();
      costs.push(rig.attempts[0].cost_usd);
    }
    expect(costs).toEqual([0.25, 0.0000846]);
  });

  test("an error inside a choice is a failure", async () => {
    const rig = await setUp("openrouter");
    rig.vendor.reply({ finishReason: "error" });
    expect((await failureOf(rig[mode]())).code).toBe("PROVIDER_ERROR");
  });

  test("Gemini's thought signature makes the round trip", async () => {
    const rig = await setUp("openrouter", { model: "google/gemini-3.5-flash" });
    rig.vendor.reply({ toolCalls: [{ id: "c1", name: "find", arguments: {}, thoughtSignature: "c2ln" }] });
    const { toolCalls } = await rig[mode]();
    await rig[mode]({ prompt: promptOf([["assistant", "", { toolCalls }]]) });
    expect(rig.sent().messages[1].reasoning_details).toEqual([
      { type: "reasoning.encrypted", format: "google-gemini-v1", id: "c1", data: "c2ln" },
    ]);
  });
});
