import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createSchemaCompiler } from "../../../src/gateway/prompts/json-schema.js";
import { compileLinearPattern } from "../../../src/gateway/prompts/linear-pattern.js";
import { chat, startGateway, task } from "../../support/gateway.js";

// A backtracking engine would take years over each slow case here, so none needs a clock.
const WORDS = "^([A-Za-z]+ ?)+$";
const NAME = "Wolfeschlegelsteinhausenbergerdorff Featherstonehaugh Cholmondeley-Warner";
const faultsOf = (schema, value) =>
  createSchemaCompiler()(schema)(value).map(({ path, message }) => `${path} ${message}`);

describe("through the gateway", () => {
  it("a name that breaks a nested pattern gets a 400, and one that fits is served", async () => {
    const files = task("a_b", "Greet {{WHO}}.", { variables: { WHO: { type: "string", pattern: WORDS } } });
    const { invoke } = await startGateway({ files });
    const { status, body } = await invoke({ task_key: "a.b.v1", payload: { WHO: NAME } });
    expect([status, body.error.code]).toEqual([400, "PROMPT_VARIABLE_INVALID"]);
    expect(body.error.message).toContain(`WHO must match pattern "${WORDS}"`);
    expect((await invoke({ task_key: "a.b.v1", payload: { WHO: NAME.replace("-", " ") } })).status).toBe(200);
  });

  it("an answer that breaks one is repaired", async () => {
    const output_schema = { type: "object", properties: { who: { type: "string", pattern: WORDS } } };
    const { invoke, vendor } = await startGateway({ files: task("a_b", "Go.", { output_schema }) });
    vendor.reply(JSON.stringify({ who: NAME }), '{"who": "Ann"}');
    expect((await invoke({ task_key: "a.b.v1" })).body.output).toEqual({ who: "Ann" });
  });

  it("a policy rule that is slow on a long text refuses the call, and still judges ordinary long text", async () => {
    const rules = [{ id: "codes", action: "block", reason: "No codes.", pattern: "[a-z]+[a-z]{0,15}\\d" }];
    const { invoke, vendor } = await startGateway({ files: { "config/policy.yaml": JSON.stringify({ rules }) } });
    expect((await invoke(chat("z".repeat(1e6)))).body.error.message).toContain("takes too long on this text");
    expect((await invoke(chat(`${"so it is. ".repeat(2000)}ab1`))).body.error.details.rule).toBe("codes");
    expect(vendor.requests).toEqual([]);
  });

  it("the patterns of a request's tools are never run", async () => {
    const parameters = { type: "object", properties: { who: { type: "string", pattern: WORDS, default: NAME } } };
    const { invoke, vendor } = await startGateway();
    vendor.reply({ toolCalls: [{ name: "find", arguments: { who: NAME } }] });
    const { body } = await invoke(chat("hi", { tools: [{ name: "find", parameters }] }));
    expect(body.status).toBe("tool_calls");
  });
});

it.each([
  ["a long text", { pattern: WORDS }, `${"a".repeat(50_000)}-`, "must match pattern"],
  ["letters of any script", { pattern: "^(\\p{L}+\\s?)+$" }, `${"é".repeat(80)}-`, "must match pattern"],
  ["propertyNames", { propertyNames: { pattern: WORDS } }, { [NAME]: 1 }, "must match pattern"],
  [
    "patternProperties",
    { patternProperties: { [WORDS]: {} }, properties: { [`${NAME}!`]: {} }, additionalProperties: false },
    { [NAME]: 1 },
    "must NOT have additional properties",
  ],
  ["a reference", { $defs: { who: { pattern: WORDS } }, $ref: "#/$defs/who" }, NAME, "must match pattern"],
  ["a second fault", { maxLength: 3, pattern: `(?=.)${WORDS}` }, NAME, "must NOT have more than 3 characters"],
])("gives the true verdict on %s", (_, schema, value, fault) => {
  expect(faultsOf(schema, value)[0]).toContain(`(root) ${fault}`);
});

const nest = (depth) => (depth === 0 ? 1 : [nest(depth - 1)]);
const list = { type: "array", items: { $ref: "#/$defs/tree" } };

it.each([
  ["a look-ahead", { pattern: `(?=.)${WORDS}` }, NAME, "X takes too long to check against pattern"],
  ["a back-reference", { pattern: "^(\\w+ ?)+\\1$" }, NAME, "X takes too long to check against pattern"],
  ["a negated pattern", { not: { pattern: `(?=.)${WORDS}` } }, NAME, "X takes too long"],
  ["a lone surrogate", { pattern: WORDS }, `${NAME}\ud800`, "X takes too long"],
  ["a key, which is not shown", { propertyNames: { pattern: `(?=.)${WORDS}` } }, { [NAME]: 1 }, "X.* takes too long"],
  ["many texts", { items: { not: { pattern: "^(?=.)(a+)+$" } } }, Array(2e5).fill(`${"a".repeat(16)}-`), "too long"],
  ["a format", { format: "url" }, `http://${":@".repeat(1e6)} `, 'X takes too long to check against format "url"'],
  ["uniqueItems", { uniqueItems: true }, Array.from({ length: 3e5 }, (_, id) => ({ id })), "against the schema"],
  ["a recursive schema", { $ref: "#/$defs/tree" }, nest(60), "against the schema"],
])("refuses what cannot be checked in time: %s", (_, X, value, fault) => {
  const $defs = "$ref" in X ? { tree: { anyOf: [list, list] } } : {};
  expect(faultsOf({ properties: { X }, $defs }, { X: value })).toEqual([expect.stringContaining(fault)]);
});

it("works as before after it has run out of time", () => {
  const validate = createSchemaCompiler()({ pattern: "^(?:a|b|ab)*a[ab]{900}c$" });
  const noise = fc.sample(fc.constantFrom("a", "b"), { numRuns: 50_000, seed: 1 }).join("");
  expect(validate(`${"ab".repeat(99)}${noise.repeat(60)}c!`)).toHaveLength(1);
  expect(validate(`${"a".repeat(901)}c`)).toEqual([]);
});

it.each([
  [{ pattern: "^(?!admin)(?=.*\\d)\\w+$" }, "user1", "admin1"],
  [{ pattern: "(?<!\\$)\\b\\d+" }, "12 mg", "$12"],
  [{ pattern: "^(?<quote>['\"]).*\\k<quote>$" }, "'a'", "'a\""],
  [{ pattern: "^a{1500}$" }, "a".repeat(1500), "a"],
  [{ pattern: "^[^]$" }, "\n", ""],
  [{ pattern: "^.$" }, "\ud800", "\r"],
  [{ pattern: "^[A-Za-z0-9+/]*=*$" }, "A".repeat(2e6), `${"A".repeat(2e6)}!`],
  [{ type: "string", format: "date", formatMinimum: "2020-01-01" }, "2024-02-29", "2019-02-28"],
  [{ format: "email" }, "a@example.org", "a@"],
  [{ format: "uri" }, `https://example.org/${"a".repeat(5000)}`, "no scheme"],
  [{ format: "int32" }, 5, 2 ** 40],
])("keeps the meaning of %j", (schema, good, bad) => {
  expect(faultsOf(schema, good)).toEqual([]);
  expect(faultsOf(schema, bad)).toEqual([expect.stringMatching(/must match|should be/)]);
});

it("still refuses at load a pattern that JavaScript refuses", () => {
  expect(() => createSchemaCompiler()({ pattern: "(?P<name>a)" })).toThrow("Invalid regular expression");
});

it("the linear engine agrees with JavaScript's", () => {
  const atoms = String.raw`a b é 😀 . \. \s \S \d \D \w \W \n \cJ \0 \u2028 \u{1F600} \p{L} \P{Lu} \p{Script=Han} [a-c] [^a\s] [\S\n] [^\W_] [[:a] [\b] [😀-🙏]`;
  const { pattern } = fc.letrec((tie) => ({
    atom: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(...atoms.split(" ")),
      tie("pattern").map((inner) => `(${inner})`),
    ),
    term: fc.oneof(
      {
        weight: 4,
        arbitrary: fc
          .tuple(tie("atom"), fc.constantFrom("", "", "*", "+?", "?", "{2}", "{0}", "{1,2}"))
          .map((parts) => parts.join("")),
      },
      { weight: 1, arbitrary: fc.constantFrom("^", "$", "\\b", "|") },
    ),
    pattern: fc.array(tie("term"), { maxLength: 4 }).map((terms) => terms.join("")),
  }));
  const text = fc.string({ unit: fc.constantFrom(..."abAé😀𠀀漢1٣_.:[ \n\r\v\b\0\u00a0\u2028\ufeff"), maxLength: 5 });
  fc.assert(
    fc.property(pattern, fc.boolean(), fc.array(text, { minLength: 20 }), (inner, isWhole, texts) => {
      const source = isWhole ? `^(?:${inner})$` : inner;
      const [linear, native] = [compileLinearPattern(source), new RegExp(source, "u")];
      expect(texts.map((each) => linear.test(each))).toEqual(texts.map((each) => native.test(each)));
    }),
    { seed: 15, numRuns: 400 },
  );
});
