import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { policyConfigSchema } from "../../../src/platform/config/policy-config.js";
import { defaults, policyOf } from "../redaction/support.js";

const withPattern = (pattern) =>
  policyOf(`pii:\n  patterns:\n    - { type: REF, pattern: ${JSON.stringify(pattern)} }`);

describe("the policy file", () => {
  it("loads as shipped, and with its examples switched on", () => {
    const starter = readFileSync("config/policy.yaml", "utf8");
    expect(policyOf(starter).config.pii.allow).toEqual(["Reggie"]);
    const examples = starter.replace(/^( *)# (?=(?:tasks|patterns|directory|banned_terms|rules):| )/gm, "$1");
    expect(policyOf(examples, { "config/people.csv": "name\nAl Li" }).piiTypes).toContain("CLIENT_REF");
  });

  it("has a JSON Schema", () => {
    expect(Object.keys(z.toJSONSchema(policyConfigSchema, { io: "input" }).properties)).toEqual([
      "pii",
      "banned_terms",
      "rules",
    ]);
  });

  it.each([
    ["pii:\n  actions: { PERSONS: mask }", /policy.yaml:2: There is no type "PERSONS". Use one of PERSON, /],
    ["pii:\n  alow: []", /policy.yaml:2: Unknown key "pii.alow"/],
    ["rules:\n  - id: mine\n    phrases: [x]", /policy.yaml:2: The rule "mine" is incomplete/],
    ["rules:\n  - id: forged_marker\n  - id: forged_marker", /policy.yaml:3: Two rules/],
  ])("refuses %j", (yaml, message) => {
    expect(() => policyOf(yaml)).toThrow(message);
  });
});

describe("custom patterns", () => {
  it.each([
    "(a+)+b",
    "(a|aa)+$",
    "(\\w+\\s?)*x",
    "\\d+\\d+x",
    ".*a.*b",
    "(a)\\1",
    "(a?){30}a{30}",
    "((a{99}){99}){99}",
  ])("refuses %s", (pattern) => {
    expect(() => withPattern(pattern)).toThrow(/policy.yaml:3: pii.patterns.0.pattern can backtrack badly/);
  });

  it.each([
    ["(", /not a regular expression/],
    ["a*", /matches empty text/],
    ["\\p{L}+", /not supported/],
  ])("explains %s", (pattern, message) => {
    expect(() => withPattern(pattern)).toThrow(message);
  });

  it.each([
    ["CL-\\d+", "CL-0042"],
    ["\\b[A-Z]{2,3}\\d{4,8}\\b", "AB12345"],
    ["(?<=ref )\\w+-\\w+", "x1-y2"],
    ["K\\d{2}(?:-\\d{2}){1,4}", "K12-34-56"],
    ["Z(?:\\d ?)+\\d", "Z1 2 3"],
  ])("accepts %s", (pattern, found) => {
    expect(withPattern(pattern).findPersonalData(`the ref ${found} is it`)).toEqual([
      { type: "REF", start: 8, end: 8 + found.length },
    ]);
  });
});

describe("banned terms", () => {
  it("are whole words in any case, with better wording", () => {
    expect(defaults.findBannedTerms("Fire retardant. He is Wheelchair Bound.")).toEqual([
      { term: "wheelchair-bound", prefer: "uses a wheelchair", index: 22 },
    ]);
  });

  it("can be added and dropped", () => {
    const policy = policyOf(
      "banned_terms: [{ term: inmate, prefer: resident }, { term: handicapped, enabled: false }]",
    );
    expect(policy.findBannedTerms("handicapped inmate, crippled").map(({ term }) => term)).toEqual([
      "inmate",
      "crippled",
    ]);
  });
});
