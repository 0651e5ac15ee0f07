import fc from "fast-check";
import { expect, it } from "vitest";
import { parseJsonAnswer } from "../../src/platform/find-json.js";
import { tryParseJson } from "../../src/platform/json.js";

it.each([
  ['Here you go: {"a":1} Enjoy!', { a: 1 }],
  ['For [PERSON_1] and [[PERSON_2]], see [the plan](x) and [1] {sic}: {"a":"}]"}', { a: "}]" }],
  ['The range [0, 5) applies :-{ so {"a":1}', { a: 1 }],
  ['He said "hi. {"a":"\\"{"}', { a: '"{' }],
  ['In the form {"a": ...} it is {"a":1}.', { a: 1 }],
  ['Unlike {"a":0}, it is:\n```JSON\n{"a":1}\n```\nNot {"a":2}.', { a: 1 }],
  ['```json {"a":"```"}```', { a: "```" }],
  ['```js\nif (x) { y["z"]\n```\n```json\r\n{"a":1}\r\n```', { a: 1 }],
  ['```json\n{"a":1}', { a: 1 }],
  ['{"a":1}\n\nAgain:\n{"a":1}', { a: 1 }],
  ['\uFEFF[{"a":1}]', [{ a: 1 }]],
  ["The hours are: [1, 2].", [1, 2]],
  ["None is left.\n[]", []],
  ["Result: {}", {}],
  ['```json\n"a [1]"\n```', "a [1]"],
  [" 42\n", 42],
  ['It is {"id":9007199254740993}.', { id: 9007199254740993n }],
])("finds the JSON in %j", (text, value) => {
  expect(parseJsonAnswer(text)).toEqual(value);
});

it.each([
  "See note [1].",
  "[1] The care plan, page 2",
  "- [ ]\n- [ ] Call the GP",
  "Use {} for none.",
  "There are\n2\nshifts.",
  '"Yes", she said, "go"',
  '{"a":1}\n{"a":2}',
  '{"list":[{"a":1}],}',
  '{"list":[\n{"a":1}\n',
  '[\n{"a":1},\n{"a":',
  "{list: [\n[]\n], 'b': {\"a\":1}}",
  '"list": [{"a":1}], "b": 2}',
  '{"a":{"b":1}}, "c": 2}',
  'Like {"a":0}:\n{"a":1,}',
])("finds no one whole value in %j", (text) => {
  expect(parseJsonAnswer(text)).toBeUndefined();
});

it("finds any object among prose, and nothing in one that is cut short", () => {
  const prose = fc.array(fc.constantFrom("[PERSON_1]", "see [2] too", "{x}", 'a "b', "ok:", "\n", "]"), {
    maxLength: 6,
  });
  const object = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 }), { minKeys: 1 });
  const check = fc.property(prose, object, prose, fc.nat(2), fc.nat(), (before, value, after, indent, cut) => {
    const json = JSON.stringify(value, null, indent);
    expect(parseJsonAnswer(`${before.join(" ")} ${json} ${after.join(" ")}`)).toEqual(tryParseJson(json));
    expect(parseJsonAnswer(`${before.join(" ")} ${json.slice(0, cut % json.length)}`)).toBeUndefined();
  });
  fc.assert(check, { seed: 14, numRuns: 500 });
});

it.each(["{", "[", '{"', '["\\', '{"a"} ', "[1]", "```\n", " ", "``` \t"])("gets through a megabyte of %j", (piece) => {
  expect(parseJsonAnswer(piece.repeat(2 ** 20 / piece.length))).toBeUndefined();
});
