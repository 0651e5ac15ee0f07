import fc from "fast-check";
import { expect, test } from "vitest";
import { readFolder } from "../../../src/gateway/snapshot/read-folder.js";
import { compileSnapshot } from "../../../src/gateway/snapshot/snapshot.js";
import { firstMismatch } from "../../../src/governance/evals/json-subset.js";
import { findBrokenReferences } from "../../../src/governance/evals/references.js";
import { readTests } from "../../../src/governance/evals/test-file.js";
import { PACKAGE_DIR } from "../../../src/platform/package.js";
import { testOf } from "./support.js";

const FILE = "prompts/tests/a.yaml";
const CHECK = "checks: [{ contains: a }]\n";

test.each([
  ["", 1, "proves nothing"],
  ["checks: []", 2, "proves nothing"],
  ["checks:\n  - not: true", 3, "exactly one of"],
  ["checks:\n  - { contains: a, pattern: b }", 3, "exactly one of"],
  ['checks:\n  - contains: ""', 3, "some text"],
  ["checks:\n  - contains: 000", 3, "in quotes"],
  ["checks:\n  - json_subset: {}", 3, "checks nothing"],
  ["checks:\n  - json_subset:", 3, "checks nothing"],
  ["checks:\n  - contains: a\n  - pattern: (", 4, "not a regular expression"],
  ["checks:\n  - evaluator: a.b.v1\n    variables: { output: x }", 4, "filled by the test run"],
  [`${CHECK}check: x`, 3, "Unknown key"],
  [`${CHECK}attachments:\n  - ../../scan.png`, 4, "must be in prompts/tests"],
  [`${CHECK}attachments: [/scan.png]`, 3, "must be in prompts/tests"],
  [`${CHECK}attachments: ['..\\scan.png']`, 3, "must be in prompts/tests"],
  [`${CHECK}attachments: [notes.txt]`, 3, "PNG"],
])("%j is refused at line %i", (rest, line, cause) => {
  const { tests, problems } = readTests(new Map([[FILE, `task: chat.general.v1\n${rest}\n`]]));
  expect(tests).toEqual([]);
  expect(problems).toMatchObject([{ file: FILE, line, message: expect.stringContaining(cause) }]);
});

test("only YAML under prompts/tests is read, and a name belongs to one file", () => {
  const paths = [FILE, "prompts/tests/a.yml", "prompts/tests/b/c.yml", "prompts/tests/README.md", "config/a.yaml"];
  const { tests, problems } = readTests(new Map(paths.map((path) => [path, `task: a.b.v1\n${CHECK}`])));
  expect(tests.map(({ name }) => name)).toEqual(["a", "b/c"]);
  expect(problems).toMatchObject([{ file: "prompts/tests/a.yml" }]);
});

test("any value of any key gives a test or a problem", () => {
  const keys = fc.constantFrom("task", "variables", "attachments", "checks", "history");
  const property = fc.property(keys, fc.jsonValue(), (key, value) => {
    const text = JSON.stringify({ task: "a.b.v1", checks: [{ json_subset: value }], [key]: value });
    const { tests, problems } = readTests(new Map([[FILE, text]]));
    expect(tests.length === 1).toBe(problems.length === 0);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test("what a test names must exist", () => {
  const { library } = compileSnapshot(readFolder(PACKAGE_DIR), {});
  const broken = testOf([{ evaluator: "tests.jugde.v1" }], { config: "x", variant: "y", attachments: ["a.png"] });
  expect(findBrokenReferences(broken, library).map(({ line, remedy }) => [line, remedy])).toEqual([
    [5, 'Did you mean "tests.judge.v1"?'],
    [6, "It has none, so leave config out."],
    [7, "Use one of: default."],
    [8, expect.stringContaining("attachments: true")],
  ]);
});

test.each([
  [{ a: { b: 1 } }, { a: { b: 1, c: 2 }, d: 3 }, undefined],
  [{ a: { b: 1 } }, { a: { b: "1" } }, "$.a.b"],
  [{ a: null }, {}, "$.a"],
  [{ constructor: {} }, {}, "$.constructor"],
  [[2, 1], [1, 2, 3], undefined],
  [[1, 1], [1, 2], "$"],
  [[{ a: 1 }, { a: 1, b: 2 }], [{ a: 1, b: 2 }, { a: 1 }], undefined],
  [{ a: [] }, { a: [1] }, "$.a"],
])("the subset %j of %j differs at %s", (expected, actual, path) => {
  expect(firstMismatch(expected, actual)).toBe(path);
});
