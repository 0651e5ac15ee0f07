import fc from "fast-check";
import { expect, it } from "vitest";
import { ThinkingFilter, withoutThinking } from "../../../src/gateway/providers/thinking.js";

it.each([
  ["\n<think>a</think>\n\nYes.", "Yes."],
  ["<THINKING>a</THINKING>Yes, <think>b</think>go.", "Yes, go."],
  ["<think>a<think>b</think>c</think>Yes.", "Yes."],
  ["<think>Use `x`</think>Yes.", "Yes."],
  ["Yes.<think>But then", "Yes."],
  ["Let me see.\n</think>\nYes.", "Yes."],
  ["<think>a</think>Yes.</think>", "Yes."],
  ["Write `<think>` and `</think>`.", "Write `<think>` and `</think>`."],
  ["  1 < 2, <b>I</b> <thin", "  1 < 2, <b>I</b> <thin"],
])("leaves of %j only %j", (text, answer) => {
  expect(withoutThinking(text, false)).toBe(answer);
});

it("keeps a tag that is inside a JSON string", () => {
  const json = '{"a":"x\\" </think> <think>y"}';
  expect(withoutThinking(`<think>"</think>${json}`, true)).toBe(json);
  expect(withoutThinking(json, true)).toBe(json);
});

it("leaves the same text however a stream is cut", () => {
  const pieces = [
    "<think>",
    "</think>",
    "<Thinking>",
    "</thought>",
    "<",
    "</",
    "<thi",
    "nk>",
    "a",
    " ",
    "\n",
    "`",
    '"',
    "\\",
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((list) => list.join(""));
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  const check = fc.property(text, sizes, fc.boolean(), fc.boolean(), (whole, lengths, isJson, waitsForTag) => {
    let given = "";
    const onRetract = () => {
      if (waitsForTag) expect(given).toBe("");
      given = "";
    };
    const filter = new ThinkingFilter({ isJson, waitsForTag, onRetract });
    for (let at = 0, turn = 0; at < whole.length; turn++) {
      const next = at + lengths[turn % lengths.length];
      const released = filter.push(whole.slice(at, next));
      given += released;
      at = next;
    }
    expect(given + filter.end()).toBe(withoutThinking(whole, isJson));
  });
  fc.assert(check, { seed: 14, numRuns: 3000 });
});
