import fc from "fast-check";
import { expect, it } from "vitest";
import { parseJson, stringifyJson } from "../../src/platform/json.js";

it("makes a bigint only of an integer that a double would round", () => {
  const text =
    '[9007199254740991, -9007199254740993, "a:9007199254740993\\\\", 1234567890123456.5, 1234567890123456e3]';
  const expected = [
    9007199254740991,
    -9007199254740993n,
    "a:9007199254740993\\",
    1234567890123456.5,
    1234567890123456e3,
  ];
  expect(parseJson(text)).toEqual(expected);
  expect(parseJson(" 9007199254740993")).toBe(9007199254740993n);
});

it("refuses what JSON refuses, and an integer of absurd length", () => {
  expect(() => parseJson('{"a":1,9007199254740993:1}')).toThrow(SyntaxError);
  expect(() => parseJson(`[${"9".repeat(4_000_000)}]`)).toThrow("over 300 digits");
});

it("reads back whatever it writes", () => {
  const large = fc.bigInt({ min: 2n ** 53n, max: 10n ** 40n }).chain((n) => fc.constantFrom(n, -n));
  const text = fc.oneof(fc.string(), fc.constantFrom('",9007199254740993', "\\", "__proto__"));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      large,
      fc.maxSafeInteger(),
      text,
      fc.array(tie("value")),
      fc.dictionary(text, tie("value")),
    ),
  }));
  const check = fc.property(value, fc.nat(2), (data, indent) => {
    expect(parseJson(stringifyJson(data, indent))).toEqual(data);
  });
  fc.assert(check, { seed: 14, numRuns: 500 });
});
