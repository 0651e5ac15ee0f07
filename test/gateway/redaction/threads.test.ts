import { readFileSync } from "node:fs";
import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { GatewayError } from "../../../src/platform/errors.js";
import { isLarge } from "../../../src/platform/threads/is-large.js";
import { ThreadPool } from "../../../src/platform/threads/thread-pool.js";
import { defaults, policyOf, value } from "./support.js";

// Lets short texts take the way of large ones, so that hundreds can be compared quickly.
vi.mock("../../../src/platform/threads/is-large.js", { spy: true });
const crossings = vi.spyOn(ThreadPool.prototype, "run");
afterEach(() => {
  isLarge.mockReset();
  crossings.mockClear();
});

const FILLER = "The hoist is slow to lower. ".repeat(1500);
const listing = (name) =>
  policyOf(
    "pii: { directory: people.csv, allow: [Tjandra], actions: { EMAIL: mask }, patterns: [{ type: BADGE, pattern: 'B-\\d{3}' }] }",
    { "config/people.csv": `Name\n${name}` },
  );
const draftOf = (texts, toolArguments = "{}") => ({
  messages: [
    { role: "system", segments: [{ text: "Be kind to [PERSON_3].", tier: "system", origin: "template" }] },
    { role: "user", segments: texts.map((text) => value(text, "NOTES")) },
    { role: "assistant", segments: [], toolCalls: [{ id: "1", name: "ring", arguments: toolArguments }] },
  ],
  taskTools: [],
  requestTools: [{ name: "ring", description: texts[0].slice(0, 200) }],
  attachments: [],
});

const PHRASES = [
  ...readFileSync(new URL("kinds.jsonl", import.meta.url), "utf8")
    .trim()
    .split("\n"),
  ...Array(30)
    .fill(["Aroha Ngata", "Aroha", "Mrs Ngata", "table lamp", "Tjandra", "B-123", "[PERSON_1]", "\ud83d"])
    .flat(),
];
const text = fc.array(fc.constantFrom(...PHRASES), { minLength: 1, maxLength: 4 }).map((parts) => parts.join(" and "));
const json = fc.record({ surname: text, notes: text }).map((record) => JSON.stringify(record));
const step = fc.oneof(
  fc.tuple(fc.constantFrom("text", "scrub"), fc.oneof(text, json)),
  fc.tuple(
    fc.constant("prompt"),
    fc.tuple(fc.array(text, { minLength: 1, maxLength: 3 }), json).map((parts) => draftOf(...parts)),
  ),
);
const scope = fc.record({
  known: fc.array(fc.record({ type: fc.constant("PERSON"), value: fc.constantFrom("Summer Day", "Aroha Ngata") })),
  payload: fc.record({ client_name: text, id: fc.bigInt() }),
});

it("gives the same results wherever a call moves to a thread", async () => {
  const { redactor } = listing("Table Lamp");
  async function transcript(scope, steps, firstOnThread) {
    const redaction = redactor.begin(scope);
    const seen = [];
    for (const [index, [name, input]] of steps.entries()) {
      isLarge.mockReturnValue(index === firstOnThread);
      const output = await redaction[name](input);
      const answer = `${JSON.stringify(output)} [PERSON_2]`;
      seen.push(
        output,
        redaction.counts(),
        redaction.explain(),
        redaction.restore(answer),
        redaction.hasUnknownToken(answer),
      );
    }
    return seen;
  }
  await fc.assert(
    fc.asyncProperty(scope, fc.array(step, { minLength: 1, maxLength: 5 }), fc.nat(), async (scope, steps, pick) => {
      const first = pick % steps.length;
      crossings.mockClear();
      expect(await transcript(scope, steps, first)).toEqual(await transcript(scope, steps, -1));
      expect(crossings).toHaveBeenCalledTimes(steps.length - first);
    }),
    { seed: 15, numRuns: 150 },
  );
});

it("uses no thread for a small call", async () => {
  expect(await defaults.redactor.begin({}).text("Ring Aroha Ngata.")).toBe("Ring [PERSON_1].");
  expect(crossings).not.toHaveBeenCalled();
});

it("keeps a large call's tokens over texts at once, a scrub and a repair", async () => {
  const redaction = defaults.redactor.begin({});
  expect(await redaction.text("Ask Tevita Fonua.")).toBe("Ask [PERSON_1].");
  const notes = `Ring Aroha Ngata. ${FILLER}`;
  const first = await redaction.prompt(draftOf([notes]));
  expect(first.messages[1].content).toBe(`Ring [PERSON_2]. ${FILLER}`);
  const stops = await Promise.all(
    ["Tell Priya Nair.", "Tell Wei Zhang and Priya Nair."].map((stop) => redaction.text(stop)),
  );
  expect(stops).toEqual(["Tell [PERSON_4].", "Tell [PERSON_5] and [PERSON_4]."]);
  expect(await redaction.scrub("[PERSON_2] is ngata")).toBe("[PERSON_2] is [PERSON]");
  const repair = await redaction.prompt(draftOf([notes, " Tell Tevita Fonua."]));
  expect(repair.messages[1].content).toBe(`${first.messages[1].content} Tell [PERSON_1].`);
  expect(redaction.restore("[PERSON_1], [PERSON_2], [PERSON_5]")).toBe("Tevita Fonua, Aroha Ngata, Wei Zhang");
  expect(crossings).toHaveBeenCalledTimes(5);
});

it("refuses a blocked type in a large text as in a small one", async () => {
  const { redactor } = policyOf("pii: { actions: { PHONE: block } }");
  const refusal = (text) =>
    redactor
      .begin({})
      .text(text)
      .catch((error) => error);
  const [small, large] = [await refusal("Ring 0412 345 678."), await refusal(`${FILLER}Ring 0412 345 678.`)];
  expect(large).toBeInstanceOf(GatewayError);
  expect(large).toMatchObject({ code: "DIRECTIVE_VIOLATION", message: small.message, details: { rule: "pii.PHONE" } });
});

it("keeps each call to the directory of its own policy", async () => {
  const calls = [listing("Table Lamp"), listing("Garden Hose")].map(({ redactor }) => redactor.begin({}));
  const texts = await Promise.all(calls.map((call) => call.text(`The Table Lamp and the Garden Hose. ${FILLER}`)));
  expect(texts.map((text) => text.replace(FILLER, ""))).toEqual([
    "The [PERSON_1] and the Garden Hose. ",
    "The Table Lamp and the [PERSON_1]. ",
  ]);
});

it("fails the call whose thread dies, and no other", async () => {
  const [survivor, victim] = [defaults.redactor.begin({}), defaults.redactor.begin({})];
  await survivor.text(`Ring Aroha Ngata. ${FILLER}`);
  const doomed = victim.text(FILLER.repeat(200));
  const { threads } = crossings.mock.contexts[0];
  await expect.poll(() => [...threads].some(({ tasks }) => tasks.size > 0), { interval: 1 }).toBe(true);
  for (const { worker } of threads) worker.terminate();
  await expect(doomed).rejects.toThrow(/exited/);
  await expect.poll(() => threads.size).toBe(0);
  expect(await survivor.text("Ring Aroha Ngata.")).toBe("Ring [PERSON_1].");
});
