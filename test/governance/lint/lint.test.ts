import { join } from "node:path";
import { expect, it } from "vitest";
import { readFolder } from "../../../src/gateway/snapshot/read-folder.js";
import { lintFiles } from "../../../src/governance/lint/lint.js";
import { PACKAGE_DIR } from "../../../src/platform/package.js";
import { startProcess, tiergate } from "../../support/cli.js";
import { gatewayFolder, task, template } from "../../support/gateway.js";

const STARTER = readFolder(PACKAGE_DIR);
const PLAIN = "prompts/welfare/plain_language.v1.md";

function lint(changes) {
  const files = new Map(
    Object.entries({ ...Object.fromEntries(STARTER), ...changes }).filter(([, text]) => text !== null),
  );
  return lintFiles(files, {}).findings.filter(({ rule }) => rule !== "unpublished");
}

const brief = (changes) => lint(changes).map(({ severity, rule, line }) => `${severity} ${rule} ${line}`);
const untrusted = { variables: { X: { trusted: false } } };

it("finds nothing in the starter", () => {
  expect(lintFiles(STARTER, {}).findings).toEqual([]);
});

it.each([
  ["error yaml 3", { "prompts/situation/a_b.v1.md": "---\nid: a_b\nid: a_b\n---\nHi." }],
  ["error schema 4", task("a_b", "Hi.", { colour: "red" })],
  ["error file-name 2", { "prompts/situation/a_c.v1.md": "---\nid: a_b\nversion: 1.0\n---\nHi." }],
  ["error file-name 3", { "prompts/situation/a_b.v1.1.md": "---\nid: a_b\nversion: 1.10\n---\nHi." }],
  ["error undeclared-placeholder 8", task("a_b", "{{A}}\n{{B}}", { required_placeholders: ["A"] })],
  ["warning undeclared-placeholder 5", task("a_b", "{{A}} {{B || 'none'}}")],
  ["error unused-placeholder 6", task("a_b", "{{A}}", { required_placeholders: ["A", "B"] })],
  ["error system-section 5", template("system", "doses", "{{^quiet}}Give no doses.{{/quiet}}")],
  ["error unknown-token 5", task("a_b", "Hi. {{EMPATHIC}}")],
  ["error unknown-partial 5", task("a_b", "{{> nope}}")],
  ["error unknown-model 5", task("a_b", "Hi.", { model_hints: { recommended_models: ["nope"] } })],
  ["error banned-term 6", task("a_b", "Hi.\nShe is WHEELCHAIR-Bound.")],
  ["error banned-term 1", { "prompts/partials/p.md": "the handicapped" }],
  ["error banned-term 1", { ...task("a_b", "{{> readme}}"), "prompts/partials/readme.md": "the handicapped" }],
  ["error personal-data 5", task("a_b", "Call 0412 345 678.")],
  ["error personal-data 5", task("a_b", "Ask Aroha Ngata about it.")],
  ["error hidden-character 5", task("a_b", "Hi.\u{E0041}\u{E0042}")],
  [
    "error unguarded-variable 10",
    task("a_b", "Hi.", { ...untrusted, messages: { m: { role: "system", body: "{{X}}" } } }),
  ],
  ["error hidden-character 5", task("a_b", "Hi.\u{E0100}")],
  ["error hidden-character 5", task("a_b", "handi\u00ADcapped")],
  ["error hidden-character 5", task("a_b", "handi\u200Dcapped")],
  ["error banned-term 5", task("a_b", "She is _wheelchair-bound_.")],
  ["error banned-term 5", task("a_b", "the __handicapped__")],
  ["error banned-term 5", task("a_b", "the cripples")],
  ["error banned-term 1", { "prompts/partials/p.md": "confined to a\n            wheelchair" }],
  ...["{{#X}}{{.}}{{/X}}", "{{#X}}{{text}}{{/X}}", "{{#X}}{{#tags}}{{.}}{{/tags}}{{/X}}"].map((body) => [
    "error unguarded-variable 10",
    task("a_b", "Hi.", { ...untrusted, messages: { m: { role: "system", body } } }),
  ]),
  [
    "warning attached-placeholder 6",
    template("welfare", "w", "{{AGE}}", { required_placeholders: ["AGE"], attach: [{ task: "*" }] }),
  ],
  ["error unguarded-variable 5", template("system", "more", "{{REPORT || ''}}")],
  [
    "error unguarded-variable 5",
    { ...task("a_b", "Read {{X || ''}}"), ...template("welfare", "w", "{{X}}", untrusted) },
  ],
  ["warning unguarded-variable 7", task("a_b", "Read {{USER_MESSAGE}}", { required_placeholders: ["USER_MESSAGE"] })],
  [
    "error draft 4",
    { ...task("a_b", "A.", { status: "draft" }), ...task("a_b", "B.", { version: "1.1", status: "draft" }) },
  ],
  ["error lock 3", { [PLAIN]: `${STARTER.get(PLAIN)}More.` }],
  ["error approval 1", { "prompts/approvals/x.json": "{}" }],
  ["error schema 1", { "prompts/tests/t.yaml": "task: chat.general.v1" }],
  ["error test-reference 1", { "prompts/tests/t.yaml": "task: no.such.v1\nchecks: [{ contains: x }]" }],
])("reports %s (%#)", (expected, files) => {
  expect(brief(files)).toEqual([expected]);
});

it.each([
  task("a_b", "\u2764\uFE0F\u200D\u{1F525} \u0645\u06CC\u200C\u0631\u0648\u0645"),
  task("a_b", "{{X}}", { ...untrusted, messages: { m: { role: "system", body: "{{#X}}Read on.{{/X}}" } } }),
  {
    ...task("a_b", "{{AGE}}", { required_placeholders: ["AGE"] }),
    ...template("welfare", "w", "{{AGE}}", { required_placeholders: ["AGE"], attach: [{ task: "a.*" }] }),
  },
])("passes what only looks like a fault (%#)", (files) => {
  expect(brief(files)).toEqual([]);
});

it("reports every file's faults at once, and quotes no personal data", () => {
  const findings = lint({
    ...task("a_b", "{{#x}}"),
    ...task("a_c", "Mail kim@example.org", { required_placeholders: ["A"] }),
  });
  expect(findings.map(({ rule }) => rule)).toEqual(["syntax", "unused-placeholder", "personal-data"]);
  expect(JSON.stringify(findings)).not.toContain("kim@");
});

it("holds published wording fixed, partials included, but not its status", () => {
  expect(lint({ "prompts/partials/observations.md": "Other." }).map(({ rule }) => rule)).toEqual(["lock", "lock"]);
  expect(
    lint({ [PLAIN]: STARTER.get(PLAIN).replace("style_token: PLAIN", "style_token: PLAIN\ntags: [x]") })[0].rule,
  ).toBe("lock");
  expect(lint({ [PLAIN]: null }).map(({ message }) => message)).toContain(
    "The published welfare/plain_language@1.0 is gone.",
  );
  const archived = STARTER.get(PLAIN).replace("version: 1.0", "version: 1.0\nstatus: archived");
  expect(lint({ [PLAIN]: archived }).filter(({ rule }) => rule === "lock")).toEqual([]);
  expect(lint({ [PLAIN]: `${archived}More.` }).filter(({ rule }) => rule === "lock")).toHaveLength(1);
});

it("lets archiving settle the findings of wording that cannot be corrected", () => {
  expect(brief(task("a_b", "the handicapped", { status: "archived" }))).toEqual([]);
});

const input = (X) => ({ variables: { X } });
const output = (properties, required = []) => ({
  ...input({}),
  output_schema: { type: "object", properties, required },
});

it.each([
  [input({ required: false }), input({}), "payload.X is now required"],
  [{ variables: { X: {}, Y: {} } }, input({}), "payload.Y is gone"],
  [input({ type: "number" }), input({ type: "integer" }), "the type of payload.X has changed"],
  [input({ enum: [1, 2] }), input({ enum: [1] }), "the enum of payload.X has changed"],
  [input({ type: "string" }), input({ type: "string", maxLength: 9 }), "the maxLength of payload.X has changed"],
  [{ variants: { short: { body: "{{X}}" } } }, {}, "the variant short is gone"],
  [{ configs: { fast: {} } }, {}, "the config fast is gone"],
  [{ configs: { fast: {} } }, { configs: { fast: { status: "archived" } } }, "the config fast is no longer active"],
  [{ configs: { fast: { status: "draft" } } }, {}, undefined],
  [input({}), output({}), "the answer is now JSON"],
  [output({ a: {} }, ["a"]), output({}), "output.a is gone"],
  [output({ a: {} }, ["a"]), output({ a: {} }), "output.a is no longer required"],
  [
    output({ a: { items: { enum: [1] } } }),
    output({ a: { items: { enum: [1, 2] } } }),
    "the enum of output.a[] has changed",
  ],
  [input({ type: "integer", maximum: 5 }), input({ type: "number", maximum: 9 }), undefined],
  [input({}), { variables: { X: {}, Y: { required: false } } }, undefined],
  [output({ a: { enum: [1, 2] } }), output({ a: { enum: [1] }, b: {} }, ["b"]), undefined],
])("judges a change of contract (%#)", (older, newer, change) => {
  const breaksAt = (version) =>
    lint({ ...task("a_b", "{{X}}", older), ...task("a_b", "{{X}}", { ...newer, version }) })
      .filter(({ rule }) => rule === "breaking-change")
      .map(({ message }) => message);
  expect(breaksAt("1.1")).toEqual(change ? [`This breaks callers of 1.0: ${change}.`] : []);
  expect(breaksAt("2.0")).toEqual([]);
});

it("prints text, JSON and GitHub annotations, and exits 1 only on errors", async () => {
  const dir = gatewayFolder({ files: { "prompts/partials/a,b.md": "wheelchair-bound" } });
  const message = '"wheelchair-bound" is a banned term. Prefer "uses a wheelchair".';
  expect(await tiergate(["lint", "--dir", dir])).toMatchObject({
    code: 1,
    stdout: `prompts/partials/a,b.md:1: error [banned-term] ${message}\n1 error, 0 warnings.\n`,
  });
  const script = join(PACKAGE_DIR, "scripts/lint-prompts.mjs");
  const inCi = await startProcess(process.execPath, [script], { cwd: dir, env: { GITHUB_ACTIONS: "true" } }).exited;
  expect([inCi.code, inCi.stdout.split("\n")[0]]).toEqual([
    1,
    `::error file=prompts/partials/a%2Cb.md,line=1,title=banned-term::${message}`,
  ]);
  const warned = await tiergate(["lint", "--json", "--dir", gatewayFolder({ files: task("a_b", "Hi.") })]);
  expect([warned.code, JSON.parse(warned.stdout)]).toMatchObject([
    0,
    { errors: 0, findings: [{ rule: "unpublished" }] },
  ]);
});
