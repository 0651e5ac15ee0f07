import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gate } from "../../support/async.js";
import { KEY, promptOf, redactText, setUp, TYPES } from "./harness.js";

const cases = TYPES.flatMap((type) => ["complete", "stream"].map((mode) => [type, mode]));
const tools = [{ name: "find_shift", description: "Finds a shift.", parameters: { type: "object" } }];

describe.each(cases)("%s, %s", (type, mode) => {
  test("gives the answer, and one attempt with its usage and cost", async () => {
    const rig = await setUp(type, { price: { input: 1, cached_input: 0.1, output: 4 } });
    rig.vendor.reply({ chunks: ["Kia ", "ora"], usage: { input: 11_125, cached: 7441, output: 99, reasoning: 98 } });

    expect(await rig[mode]()).toMatchObject({ text: "Kia ora", toolCalls: [], outcome: "ok", finishReason: "stop" });
    expect(rig.attempts).toEqual([
      {
        kind: "chat",
        provider: "main",
        model: rig.matrix.models.get("first").model,
        outcome: "ok",
        http_status: 200,
        error: null,
        started_at: expect.stringMatching(/^\d{4}-.*Z$/),
        latency_ms: expect.any(Number),
        usage: {
          input_tokens: 11_125,
          cached_input_tokens: 7441,
          output_tokens: 99,
          reasoning_tokens: 98,
          estimated: false,
        },
        // 3,684 at full price, 7,441 cached and 99 out.
        cost_usd: 0.0048241,
      },
    ]);
  });

  test("sends the key in a header and nowhere else", async () => {
    const rig = await setUp(type);
    await rig[mode]();
    const [{ path, headers, body }] = rig.vendor.requests;
    expect(headers.authorization ?? headers["x-goog-api-key"]).toContain(KEY);
    expect(JSON.stringify([path, body, rig.attempts, rig.matrix.models.get("first")])).not.toContain(KEY);
  });

  test.each([[null], [{ input: 0, output: 0 }], [{ input: -3, output: "many" }]])(
    "estimates usage that is given as %j",
    async (usage) => {
      const rig = await setUp(type);
      rig.vendor.reply({ text: "x".repeat(40), usage });
      await rig[mode]();
      expect(rig.attempts[0].usage).toMatchObject({ input_tokens: 5, output_tokens: 10, estimated: true });
      expect(rig.attempts[0].cost_usd).toBeGreaterThan(0);
    },
  );

  test("has no cost for a model with no known price", async () => {
    const rig = await setUp(type, { model: "home-made" });
    await rig[mode]({ kind: "repair" });
    expect(rig.attempts).toMatchObject([{ kind: "repair", cost_usd: null }]);
  });

  test.each([
    ["length", "truncated", "length"],
    ["content_filter", "refused", "content_filter"],
    ["end_turn", "ok", "stop"],
  ])("reads the finish reason %s", async (sent, outcome, finishReason) => {
    const rig = await setUp(type);
    rig.vendor.reply({ finishReason: sent });
    expect(await rig[mode]()).toMatchObject({ outcome, finishReason });
  });

  test("gives whole tool calls, each with an id of its own", async () => {
    const rig = await setUp(type);
    const toolCalls = [{ day: "Monday 🙂" }, {}].map((args) => ({ name: "find_shift", arguments: args }));
    rig.vendor.reply({ toolCalls });
    const completion = await rig[mode]({ prompt: promptOf(undefined, { tools }) });

    expect(completion).toMatchObject({ text: "", outcome: "tool_calls", finishReason: "tool_calls" });
    expect(completion.toolCalls).toEqual([
      { id: expect.stringMatching(/^call_/), name: "find_shift", arguments: '{"day":"Monday 🙂"}' },
      { id: expect.stringMatching(/^call_/), name: "find_shift", arguments: "{}" },
    ]);
    expect(completion.toolCalls[0].id).not.toBe(completion.toolCalls[1].id);
  });

  test("withholds a tool call that was cut short", async () => {
    const rig = await setUp(type);
    rig.vendor.reply({ toolCalls: [{ name: "find_shift", arguments: {} }], finishReason: "length" });
    expect(await rig[mode]()).toMatchObject({ outcome: "truncated", toolCalls: [] });
  });

  test("carries any text to the letter", async () => {
    const rig = await setUp(type);
    const piece = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("\u2028", "\n\n", "data: [DONE]\n", "\r"));
    const property = fc.asyncProperty(fc.array(piece, { minLength: 1 }), async (chunks) => {
      fc.pre(chunks.join("").trim() !== "");
      rig.vendor.reply({ chunks });
      expect((await rig[mode]()).text).toBe(chunks.join(""));
    });
    await fc.assert(property, { seed: 7, numRuns: 25 });
  });
});

describe.each(TYPES)("%s", (type) => {
  test("passes text on before the stream has ended", async () => {
    const { vendor, complete } = await setUp(type);
    const { hold, open } = gate();
    const pieces = [];
    vendor.reply({ chunks: ["one ", hold, "two"] });
    const call = complete({ onText: (text) => void pieces.push(text) });
    await expect.poll(() => pieces).toEqual(["one "]);
    open();
    expect((await call).text).toBe("one two");
    expect(pieces).toEqual(["one ", "two"]);
  });

  test("embeds texts in order, and records the cost", async () => {
    const { vendor, router, matrix, attempts } = await setUp(type, { price: { input: 2, output: 0 } });
    vendor.reply({ embed: (text) => [text.length, 0.5], usage: { input: 2 } });
    const texts = [await redactText("a"), await redactText("bus trip")];
    expect(await router.embed({ model: matrix.models.get("first"), texts, attempts })).toEqual([
      [1, 0.5],
      [8, 0.5],
    ]);
    // Gemini reports no usage for embeddings.
    const cost_usd = type === "gemini" ? 0.000006 : 0.000004;
    expect(attempts).toMatchObject([{ kind: "embedding", cost_usd, usage: { estimated: type === "gemini" } }]);
  });

  test.each([[{ embed: () => [] }], [{ embed: () => ["a"] }], [{ body: {} }]])("refuses non-vectors", async (reply) => {
    const { vendor, router, matrix, attempts } = await setUp(type);
    vendor.reply(reply);
    const call = router.embed({ model: matrix.models.get("first"), texts: [await redactText("a")], attempts });
    await expect(call).rejects.toMatchObject({ code: "PROVIDER_ERROR" });
  });
});
