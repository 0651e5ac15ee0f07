import OpenAI from "openai";
import { describe, expect, it } from "vitest";
import { chat, matrixFor, ROSTER_CALL, startGateway, task, template } from "../../support/gateway.js";

const SWAPS = '{"swaps":[{"staff":"[PERSON_1]"}],"unfilled":0}';
const RESTORED = { swaps: [{ staff: "Aroha Ngata" }], unfilled: 0 };
const retrying = (vendor) => matrixFor(vendor, { retry: { max_retries: 1, base_ms: 1 } });
const inPieces = (text) => ({ chunks: text.match(/.{1,3}/gs) });
const attemptsOf = async (calls) => (await calls())[0].attempts.map(({ kind, outcome }) => `${kind} ${outcome}`);

describe("a call that asks for JSON", () => {
  it("gets the JSON alone, plain, streamed and by the OpenAI protocol", async () => {
    const { invoke, stream, vendor, url } = await startGateway();
    const openai = new OpenAI({ baseURL: `${url}/v1`, apiKey: "none" });
    const { task_key: model, payload } = ROSTER_CALL;
    for (const written of [
      `Sure! I moved [PERSON_1] (see [1]) {as asked}: ${SWAPS} Anything else?`,
      `<think>Perhaps {"swaps":[]}? Or NEED_CLARIFICATION.</think>\n${SWAPS}`,
      `Perhaps\n{"swaps":[]}\n</think>Here:\n\`\`\`json\n${SWAPS}\n\`\`\`\nDone.`,
    ]) {
      vendor.always(inPieces(written));
      const expected = { status: "ok", output: RESTORED, text: JSON.stringify(RESTORED) };
      expect((await invoke(ROSTER_CALL)).body).toMatchObject(expected);
      expect(await stream(ROSTER_CALL)).toMatchObject({ text: expected.text, last: { data: expected } });
      const { choices } = await openai.chat.completions.create({
        model,
        payload,
        messages: [{ role: "user", content: "Go." }],
      });
      expect(choices[0].message.content).toBe(expected.text);
    }
    expect(vendor.requests).toHaveLength(9);
  });

  it("escapes a restored value whatever the prose before it holds", async () => {
    const { invoke, vendor, calls } = await startGateway();
    vendor.reply(`Moved [PERSON_1] [note: "late\n${SWAPS}`);
    const name = 'Sean "Red" O\'Neil';
    const { body } = await invoke({ ...ROSTER_CALL, payload: { STAFF_SHORTFALL: 1, CURRENT_ROSTER_JSON: [{ name }] } });
    expect(body.output.swaps).toEqual([{ staff: name }]);
    expect((await calls())[0].output).toEqual(JSON.parse(SWAPS));
  });

  it.each([
    ["prose", "I would move [PERSON_1], as in [1]."],
    ["null", "null"],
    ["a refusal that quotes JSON", 'I am unable to help. You sent {"name":"x"} but no ratios.'],
    ["a bare string", '"I cannot help with that."'],
    ["an empty question and no answer", '{"need_clarification":""}'],
    ["broken JSON with a whole part", '{"swaps":[{"staff":"[PERSON_1]"}],"unfilled":}'],
    ["two different values", '{"swaps":[]}\n{"swaps":[1]}'],
    ["JSON only in its thinking", `<think>${SWAPS}</think>No swaps.`],
    ["JSON nested too deeply", "[".repeat(5000) + "]".repeat(5000)],
  ])("repairs %s once, in a stream too, and then fails", async (_, text) => {
    const { invoke, stream, vendor, calls } = await startGateway();
    vendor.reply(text, SWAPS);
    expect(await stream(ROSTER_CALL)).toMatchObject({
      text: JSON.stringify(RESTORED),
      last: { data: { output: RESTORED } },
    });
    expect(await attemptsOf(calls)).toEqual(["chat ok", "repair ok"]);
    vendor.always(text);
    expect(await invoke(ROSTER_CALL)).toMatchObject({ status: 502, body: { error: { code: "OUTPUT_INVALID" } } });
    expect(vendor.requests).toHaveLength(4);
  });

  it.each([
    [{ type: "string" }, '"Monday"', "Monday"],
    [{ type: "object", properties: { n: { type: "integer" } } }, '{"need_clarification":null}', {}],
  ])("takes what the schema %j allows", async (output_schema, text, output) => {
    const { invoke, vendor } = await startGateway({ files: task("a_b", "Go.", { output_schema }) });
    vendor.reply(text);
    expect([(await invoke({ task_key: "a.b.v1" })).body.output, vendor.requests.length]).toEqual([output, 1]);
  });

  it("takes the one value that meets the schema", async () => {
    const output_schema = { type: "object", required: ["n"], properties: { n: { type: "integer" } } };
    const { invoke, vendor } = await startGateway({ files: task("a_b", "Count.", { output_schema }) });
    vendor.reply('From {"items":2} I get {"n":2}, and not {"n":"two"}.');
    expect((await invoke({ task_key: "a.b.v1" })).body).toMatchObject({ text: '{"n":2}', output: { n: 2 } });
  });

  it.each([
    ['{"swaps":[],"note":"There was no need to say NEED_CLARIFICATION."}', "ok"],
    ['{"swaps":[],"need_clarification":"None"}', "ok"],
    ['{"swaps":[],"need_clarification":[]}', "ok"],
    ['Sorry. {"need_clarification":"Which day?"}', "needs_clarification"],
    ['NEED_CLARIFICATION: is it {"day":"Monday"}?', "needs_clarification"],
  ])("reads %s as %s", async (text, status) => {
    const { invoke, vendor } = await startGateway();
    vendor.reply(text);
    expect([(await invoke(ROSTER_CALL)).body.status, vendor.requests.length]).toEqual([status, 1]);
  });
});

describe("an empty answer", () => {
  it.each(["", " \n\u200b\t", "<think>Hmm.</think>\n", "<think>Hmm, and"])("%j is asked for again", async (text) => {
    const { stream, vendor, calls } = await startGateway({ models: retrying });
    vendor.reply(text, "Hello.");
    expect(await stream(chat("hi", { style_tokens: ["NO_REFLECT"] }))).toMatchObject({
      text: "Hello.",
      last: { data: { status: "ok", cost_usd: 0.00004, usage: { estimated: false } } },
    });
    expect(await attemptsOf(calls)).toEqual(["chat error", "chat ok"]);
  });

  it("is not cached, and nor is one that did not stop cleanly", async () => {
    const { invoke, vendor } = await startGateway({ files: task("a_b", "Go.", { cache: { ttl_seconds: 60 } }) });
    vendor.reply(" ", { text: "Half", finishReason: "abort" }, { text: "Half", finishReason: "model_length" }, "All.");
    const results = [];
    for (let count = 0; count < 5; count++) {
      const { body } = await invoke({ task_key: "a.b.v1" });
      results.push(body.error?.code ?? `${body.status} ${body.cached}`);
    }
    expect(results).toEqual(["PROVIDER_ERROR", "PROVIDER_ERROR", "truncated false", "ok false", "ok true"]);
  });
});

describe("NO_REFLECT", () => {
  const call = chat("Is Aroha Ngata in?", { style_tokens: ["NO_REFLECT"] });
  const written = "<think>Is [PERSON_1] in?</think>\n\n[PERSON_1] is in today.";

  it("removes thinking from the answer, the stream and the log, and only when asked", async () => {
    const { invoke, stream, vendor, calls } = await startGateway();
    vendor.always(inPieces(written));
    expect((await invoke(call)).body.text).toBe("Aroha Ngata is in today.");
    const { text, deltas, last } = await stream(call);
    expect([text, last.data.text]).toEqual(Array(2).fill("Aroha Ngata is in today."));
    expect(deltas.length).toBeGreaterThan(1);
    expect((await calls())[0].text).toBe("[PERSON_1] is in today.");
    expect((await invoke(chat("Is Aroha Ngata in?"))).body.text).toMatch(/^<think>/);
  });

  it("applies where the snippet is attached to the task", async () => {
    const snippet = template("welfare", "no_reflection", "No reasoning.", {
      version: "1.1",
      style_token: "NO_REFLECT",
      attach: [{ task: "chat.*" }],
    });
    const { invoke, vendor } = await startGateway({ files: snippet });
    vendor.reply("<think>Hmm.</think>Yes.");
    expect((await invoke(chat("hi"))).body.text).toBe("Yes.");
  });

  it("removes thinking that has no opening tag, and does not end a stream well that has shown it", async () => {
    const orphan = inPieces("Let me see.</think>Yes.");
    const { invoke, stream, vendor } = await startGateway();
    vendor.always(orphan);
    expect((await invoke(call)).body.text).toBe("Yes.");
    expect((await stream(call)).last.data.error.message).toContain("starts_in_thinking");

    const models = { m: { provider: "fake", model: "r1", starts_in_thinking: true } };
    const told = await startGateway({ vendor, models: () => matrixFor(vendor, { models }) });
    expect(await told.stream(call)).toMatchObject({ text: "Yes.", last: { event: "done" } });
  });
});

it("flags hard text under PLAIN alone, also from the cache", async () => {
  const { invoke, vendor } = await startGateway({ files: task("a_b", "Go.", { cache: { ttl_seconds: 60 } }) });
  vendor.always(
    "The multidisciplinary team recommends comprehensive reconsideration of the pharmacological interventions, notwithstanding the considerable administrative complications.",
  );
  const plain = { task_key: "a.b.v1", style_tokens: ["PLAIN"] };
  expect((await invoke(plain)).body).toMatchObject({ status: "ok", flags: ["reading_level"] });
  expect((await invoke(plain)).body).toMatchObject({ cached: true, flags: ["reading_level"] });
  expect((await invoke({ task_key: "a.b.v1" })).body.flags).toEqual([]);
});

describe("style_tokens in the payload", () => {
  const input_schema = { type: "object", additionalProperties: false, properties: { A: { type: "string" } } };
  const files = { ...task("a_b", "{{A}}", { input_schema }), ...task("a_c", "Styles: {{style_tokens}}") };

  it("joins those of the request", async () => {
    const { preview } = await startGateway({ files });
    const call = (payload, style_tokens) => preview({ task_key: "a.b.v1", payload, style_tokens });
    const inside = await call({ A: "x", style_tokens: ["PLAIN"] }, ["EMPATHETIC"]);
    expect(inside.body.messages).toEqual((await call({ A: "x" }, ["EMPATHETIC", "PLAIN"])).body.messages);
    expect((await call({ A: "x", style_tokens: null })).status).toBe(200);
    expect((await call({ A: "x", style_tokens: ["LOUD"] })).body.error.code).toBe("STYLE_TOKEN_UNKNOWN");
    expect((await call({ A: "x", style_tokens: "PLAIN" })).body.error.message).toContain("payload.style_tokens");
  });

  it("is an ordinary value for a task with a variable of that name", async () => {
    const { preview } = await startGateway({ files });
    const { body } = await preview({ task_key: "a.c.v1", payload: { style_tokens: ["PLAIN"] } });
    expect(body.messages[1].content).toContain('Styles: ["PLAIN"]');
    expect(body.messages[1].content).not.toContain("grade-8");
  });
});

it.each([
  [true, false],
  [false, true],
])("with sends_finish_reason %s, a plain reply that has none is ok, and cached: %s", async (sends, cached) => {
  const models = { m: { provider: "fake", model: "m", sends_finish_reason: sends } };
  const { invoke, vendor } = await startGateway({
    files: task("a_b", "Go.", { cache: { ttl_seconds: 60 } }),
    models: (vendor) => matrixFor(vendor, { models }),
  });
  vendor.always({ body: { choices: [{ message: { content: "Half of" }, finish_reason: null }] } });
  await invoke({ task_key: "a.b.v1" });
  expect((await invoke({ task_key: "a.b.v1" })).body).toMatchObject({ status: "ok", text: "Half of", cached });
});
