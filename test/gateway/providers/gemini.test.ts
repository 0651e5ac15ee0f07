import { describe, expect, test } from "vitest";
import { geminiSchema } from "../../../src/gateway/providers/gemini/schema.js";
import { failureOf, promptOf, setUp } from "./harness.js";

const tools = [{ name: "find", description: "Finds.", parameters: { $schema: "x", type: "object" } }];

describe("requests", () => {
  test.each(["gemini-2.5-flash", "models/gemini-2.5-flash"])("go to %s, which has a price", async (model) => {
    const { vendor, complete, stream, attempts } = await setUp("gemini", { model });
    await complete();
    await stream();
    expect(vendor.requests.map(({ path }) => path)).toEqual([
      "/v1beta/models/gemini-2.5-flash:generateContent",
      "/v1beta/models/gemini-2.5-flash:streamGenerateContent?alt=sse",
    ]);
    expect(attempts[0]).toMatchObject({ model: "gemini-2.5-flash", cost_usd: 0.0000155 });
  });

  test("keep system text apart and in order, with attachments in the last user turn", async () => {
    const { complete, sent } = await setUp("gemini");
    const messages = [
      ["system", "Be brief."],
      ["user", "Hello."],
      ["assistant", "Hello to you."],
      ["user", "Read this."],
    ];
    const attachments = [{ media_type: "application/pdf", data: "AAAA" }];
    await complete({ prompt: promptOf(messages, { attachments }), sampling: { temperature: 0, max_tokens: 9 } });

    expect(sent().systemInstruction.parts).toEqual([{ text: "Be kind." }, { text: "Be brief." }]);
    expect(sent().generationConfig).toEqual({ temperature: 0, maxOutputTokens: 9 });
    expect(sent().contents).toEqual([
      { role: "user", parts: [{ text: "Hello." }] },
      { role: "model", parts: [{ text: "Hello to you." }] },
      { role: "user", parts: [{ text: "Read this." }, { inlineData: { mimeType: "application/pdf", data: "AAAA" } }] },
    ]);
  });

  test("ask for JSON with the part of the schema that Gemini takes", async () => {
    const { complete, sent } = await setUp("gemini");
    const properties = { pattern: { type: ["string", "null"], pattern: "^a" }, kind: { const: "swap" } };
    await complete({ json: { schema: { $schema: "x", type: "object", properties } } });
    expect(sent().generationConfig).toEqual({
      responseMimeType: "application/json",
      responseJsonSchema: {
        type: "object",
        properties: { pattern: { type: ["string", "null"] }, kind: { enum: ["swap"] } },
      },
    });
  });

  test("leave out a schema that pruning would break", () => {
    expect(geminiSchema({ items: { $ref: "#/definitions/a" }, definitions: { a: {} } })).toBeUndefined();
    expect(geminiSchema({ patternProperties: { a: {} }, additionalProperties: false })).toBeUndefined();
    const fitting = { items: { $ref: "#/$defs/a" }, $defs: { a: { type: "string" } } };
    expect(geminiSchema(fitting)).toEqual(fitting);
  });

  test("mark another vendor's tool call, so that a fallback to Gemini is accepted", async () => {
    const { complete, sent } = await setUp("gemini", { model: "gemini-3.5-flash" });
    const toolCalls = [{ id: "c1", name: "find", arguments: "{}" }];
    await complete({ prompt: promptOf([["assistant", "", { toolCalls }]]) });
    expect(sent().contents[0].parts[0].thoughtSignature).toBe("skip_thought_signature_validator");
  });

  test("made at once each get their own answer", async () => {
    const { vendor, complete } = await setUp("gemini");
    vendor.always(({ body }) => body.contents[0].parts[0].text);
    const texts = Array.from({ length: 20 }, (_, index) => `call ${index}`);
    const answers = await Promise.all(texts.map((text) => complete({ prompt: promptOf([["user", text]]) })));
    expect(answers.map(({ text }) => text)).toEqual(texts);
  });
});

describe.each(["complete", "stream"])("replies, %s", (mode) => {
  const scripted = (body) => ({ body: mode === "stream" ? `: hello\n\ndata:${JSON.stringify(body)}` : body });

  test("thoughts are billed as output and are not the answer", async () => {
    const rig = await setUp("gemini");
    const parts = [{ text: "Let me think.", thought: true }, { text: "4" }, null];
    const usageMetadata = { promptTokenCount: 7, candidatesTokenCount: 1, thoughtsTokenCount: 98 };
    rig.vendor.reply(scripted({ candidates: [{ content: { parts }, finishReason: "STOP" }], usageMetadata }));
    expect((await rig[mode]()).text).toBe("4");
    expect(rig.attempts[0].usage).toMatchObject({ input_tokens: 7, output_tokens: 99, reasoning_tokens: 98 });
  });

  test.each([{ promptFeedback: { blockReason: "OTHER" } }, { candidates: [{ finishReason: "PROHIBITED_CONTENT" }] }])(
    "a block is a refusal, with no fallback: %j",
    async (body) => {
      const rig = await setUp("gemini", { backup: true });
      rig.vendor.reply(scripted(body));
      expect(await rig[mode]()).toMatchObject({ text: "", outcome: "refused", finishReason: "content_filter" });
    },
  );

  test("a malformed tool call is paid for and tried again", async () => {
    const rig = await setUp("gemini", { retry: { base_ms: 1 } });
    rig.vendor.reply({ chunks: [], finishReason: "MALFORMED_FUNCTION_CALL" });
    expect((await rig[mode]()).text).toBe("OK");
    expect(rig.attempts).toMatchObject([{ outcome: "error", usage: { input_tokens: 10 } }, { outcome: "ok" }]);
  });

  test("a wrong key is named, though it is a 400", async () => {
    const rig = await setUp("gemini");
    rig.vendor.reply({ status: 400, error: { details: [{ reason: "API_KEY_INVALID" }] } });
    expect((await failureOf(rig[mode]())).message).toContain("Check MAIN_KEY.");
  });

  test("thought signatures make the round trip, and parallel results share a turn", async () => {
    const rig = await setUp("gemini");
    rig.vendor.reply({
      toolCalls: [
        { id: "a", name: "find", arguments: { day: 1 }, thoughtSignature: "c2ln" },
        { id: "b", name: "find", arguments: {} },
      ],
    });
    const { toolCalls } = await rig[mode]({ prompt: promptOf(undefined, { tools }), toolChoice: "required" });
    expect(rig.sent().toolConfig).toEqual({ functionCallingConfig: { mode: "ANY" } });
    expect(rig.sent().tools).toEqual([
      { functionDeclarations: [{ name: "find", description: "Finds.", parametersJsonSchema: { type: "object" } }] },
    ]);

    const followUp = [
      ["assistant", "", { toolCalls }],
      ["tool", '{"shifts":2}', { toolCallId: "a" }],
      ["tool", "none", { toolCallId: "b" }],
    ];
    await rig[mode]({ prompt: promptOf(followUp, { tools }) });
    expect(rig.sent().contents.map(({ parts }) => parts)).toEqual([
      [
        { functionCall: { id: "a", name: "find", args: { day: 1 } }, thoughtSignature: "c2ln" },
        { functionCall: { id: "b", name: "find", args: {} } },
      ],
      [
        { functionResponse: { id: "a", name: "find", response: { shifts: 2 } } },
        { functionResponse: { id: "b", name: "find", response: { output: "none" } } },
      ],
    ]);
  });
});
