import { describe, expect, it } from "vitest";
import { failureOf, setUp, TYPES } from "./harness.js";

const CUT_SHORT = ["MAX_TOKENS", "CONTINUATION", "model_length", "model_context_window_exceeded"];
const BLOCKED =
  "SAFETY RECITATION LANGUAGE BLOCKLIST PROHIBITED_CONTENT SPII ESCALATION PUP_LIMITED_DISABLED MODEL_ARMOR";
const FAILED =
  "OTHER MALFORMED_FUNCTION_CALL MALFORMED_RESPONSE UNEXPECTED_TOOL_CALL TOO_MANY_TOOL_CALLS MISSING_THOUGHT_SIGNATURE A_NEW_ONE error";

describe.each(TYPES.flatMap((type) => ["complete", "stream"].map((mode) => [type, mode])))("%s, %s", (type, mode) => {
  it("knows each way for an answer to be cut short or blocked, with or without text", async () => {
    const rig = await setUp(type);
    for (const [reasons, outcome] of [
      [CUT_SHORT, "truncated"],
      [BLOCKED.split(" "), "refused"],
    ]) {
      for (const finishReason of reasons) {
        rig.vendor.reply({ finishReason }, { finishReason, chunks: [] });
        expect([(await rig[mode]()).outcome, (await rig[mode]()).outcome], finishReason).toEqual([outcome, outcome]);
      }
    }
  });

  it("fails the attempt on any other reason, at its reported cost and without resting the model", async () => {
    const rig = await setUp(type);
    for (const finishReason of FAILED.split(" ")) {
      rig.vendor.reply({ finishReason });
      expect(await failureOf(rig[mode]())).toMatchObject({ code: "PROVIDER_ERROR", details: { retryable: true } });
    }
    expect(rig.attempts[0]).toMatchObject({ outcome: "error", usage: { output_tokens: 5, estimated: false } });
  });

  it("passes on a reason only if it is a single word", async () => {
    const rig = await setUp(type);
    rig.vendor.reply({ finishReason: "ask jo@example.com" });
    expect((await failureOf(rig[mode]())).message).toContain("was complete (other).");
  });

  it("asks again after an empty answer, and then the next model", async () => {
    const rig = await setUp(type, { backup: true, retry: { max_retries: 1, base_ms: 1 } });
    rig.vendor.always({ chunks: [" ", "\n"] });
    expect((await rig[mode]()).text).toBe("OK");
    expect(rig.attempts.map(({ error }) => error)).toEqual(["gave an empty answer", "gave an empty answer", null]);
  });
});

const OPENAI_STREAM = 'data: {"choices":[{"delta":{"content":"Hi"}}]}\n\ndata: [DONE]\n\n';
const GEMINI_REPLY = { candidates: [{ content: { parts: [{ text: "Hi" }] } }] };

it.each([
  ["openai", "stream", OPENAI_STREAM],
  ["gemini", "stream", `data: ${JSON.stringify(GEMINI_REPLY)}\n\n`],
  ["gemini", "complete", GEMINI_REPLY],
])("takes a reply with no finish reason from %s (%s) only where the model is set so", async (type, mode, body) => {
  const [strict, lenient] = [await setUp(type), await setUp(type, { sends_finish_reason: false })];
  for (const { vendor } of [strict, lenient]) vendor.reply({ body });
  expect((await failureOf(strict[mode]())).code).toBe("PROVIDER_ERROR");
  expect(await lenient[mode]()).toMatchObject({ text: "Hi", outcome: "ok" });

  lenient.vendor.reply({ fault: "half" });
  expect((await failureOf(lenient[mode]())).code).toBe("PROVIDER_ERROR");
});
