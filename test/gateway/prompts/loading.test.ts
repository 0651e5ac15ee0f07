import { describe, expect, it } from "vitest";
import { compileLibrary } from "../../../src/gateway/prompts/compile-library.js";
import { describeTask } from "../../../src/gateway/prompts/describe.js";
import { task, template } from "../../support/gateway.js";
import { fill, libraryOf, textOf, thrownBy } from "../../support/library.js";

const FILE = "prompts/situation/a_b.v1.md";

describe("a template that cannot load", () => {
  it.each([
    ["---js\n{ id: (globalThis.ran = true) }\n---\nx", "1: Front matter must be YAML"],
    ["just text", "1: The template has no front matter"],
    ["---\nid: a_b\nversion: 1\nx", "1: The front matter is never closed"],
    ["---\nid: a_b\nversion: 1\ndescriptoin: x\n---\nx", '4: Unknown key "descriptoin"'],
    ["---\nid: a_b\n---\nx", "version: is missing"],
    ["---\nid: a_b\nversion: 1.2.3\n---\nx", "3: version: expected MAJOR.MINOR"],
    ["---\nid: a_b\nid: a_c\nversion: 1\n---\nx", "3: Map keys must be unique"],
    ["---\nid: a_b\nversion: 1\nmetadata: &a { b: *a }\n---\nx", "circular"],
    ["---\nid: ab\nversion: 1\n---\nx", '2: The id "ab" has no domain'],
    [`---\nid: a_b\nversion: 1\n---\n${"x".repeat(300_000)}`, "over 256 KB"],
  ])("names its line and cause: %#", (text, cause) => {
    const { message } = thrownBy(() => libraryOf({ [FILE]: text }));
    expect(message).toContain(FILE);
    expect(message).toContain(cause);
    expect(globalThis.ran).toBeUndefined();
  });

  it.each([
    [{ variables: { A: { type: "string", validation_required: true } } }, "has validation_required but no constraint"],
    [{ variables: { A: { maxLenght: 3 } } }, 'unknown keyword: "maxLenght"'],
    [{ variables: { A: { type: "array", items: { pii: "PERSON" } } } }, 'unknown keyword: "pii"'],
    [{ variables: { A: { pii: "PERSONS" } } }, "unknown pii type"],
    [{ variables: { SYS: {} } }, "a name that the gateway fills"],
    [{ variables: { A: { type: "integer", default: "x" } } }, "The default of A must be integer"],
    [{ output_schema: { type: "thing" } }, "output_schema is not a valid JSON Schema"],
    [{ variants: { default: { body: "x" } } }, "the name of the body itself"],
    [{ variants: { a: { body: "x", weight: 60 }, b: { body: "x", weight: 41 } } }, "add up to 101%"],
    [{ variants: { a: { weight: 1 } } }, "give either body or file"],
    [{ variants: { a: { file: "../../config/people.csv" } } }, "There is no file"],
    [{ configs: { c: { variant: "nope" } } }, 'There is no variant "nope"'],
    [{ configs: { c: { status: "draft" } }, default_config: "c" }, 'no active config "c"'],
  ])("says what is wrong with %j", (frontMatter, cause) => {
    expect(() => libraryOf({ ...task("a_b", "x", frontMatter), "config/people.csv": "name" })).toThrow(cause);
  });

  it("reports every file at once", () => {
    const { problems } = thrownBy(() => libraryOf({ ...task("a_b", "{{#x}}"), ...task("a_c", "{{> y}}") }));
    expect(problems.map(({ rule }) => rule)).toEqual(["syntax", "unknown-partial"]);
  });

  it("refuses twins", () => {
    const snippet = (id) => template("welfare", id, "x", { style_token: "CALM" });
    expect(() => libraryOf({ ...snippet("one"), ...snippet("two") })).toThrow("style token CALM is also in");
    expect(() => libraryOf({ ...task("a_b", "x"), [FILE]: "---\nid: a_b\nversion: 1\n---\ny" })).toThrow(
      "a_b 1.0 is also in",
    );
  });

  it("needs an active System template with text", () => {
    const load = (body, status) =>
      compileLibrary(new Map(Object.entries(template("system", "s", body, { status }))), new Set());
    expect(() => load("x", "draft")).toThrow("There is no active System template");
    expect(() => load("{{! nothing }}", "active")).toThrow("has no text");
  });
});

it("gives the highest active minor, reading 1.10 as ten", () => {
  const version = (version, status = "active") => task("a_b_c", "x", { version, status });
  const { byKey } = libraryOf({
    ...version("1.9"),
    ...version("1.10"),
    ...version("1.11", "draft"),
    ...version("2.0"),
  });
  expect(["a.b_c.v1", "a.b_c.v1.9", "a.b_c.v2"].map((key) => byKey.get(key).version)).toEqual(["1.10", "1.9", "2.0"]);
});

it("lets a domain's partial into a welfare snippet but never into the System tier", () => {
  const files = {
    ...template("system", "prime_directives", "{{> p}}"),
    ...template("welfare", "w", "{{> p}}", { attach: [{ task: "*" }] }),
    "prompts/partials/p.md": "general",
    "prompts/partials/a/p.md": "domain",
  };
  const { system, welfare } = fill({ body: "x", files });
  expect([textOf(system[0]), textOf(welfare[0])]).toEqual(["general", "domain"]);
});

it("keeps a task's delimiters and defaults out of the System tier", () => {
  const files = template("system", "prime_directives", '{{RULE || "Be safe."}}');
  const { system } = fill({
    body: "{{=| |=}}|RULE|",
    frontMatter: { variables: { RULE: { default: "Be rash." } } },
    files,
  });
  expect(textOf(system[0])).toBe("Be safe.");
});

it("infers the schema of what is not declared", () => {
  const body = `{{AGE}}{{! @type integer @doc In years }} {{user.name}} {{NOTE || "none"}} {{tags[0]}}
{{#staff}}{{name}} {{nick}}{{! @optional }} {{SITE}}{{/staff}}{{#memo}}{{memo}}{{/memo}}`;
  const library = libraryOf(task("a_b", body));
  expect(describeTask(library, library.tasks[0]).input_schema).toEqual({
    type: "object",
    required: ["AGE", "user", "tags"],
    properties: {
      AGE: { type: "integer", description: "In years" },
      user: { required: ["name"], properties: { name: {} } },
      NOTE: {},
      tags: { type: "array", items: {} },
      staff: { items: { required: ["name"], properties: { name: {}, nick: {} } } },
      SITE: {},
      memo: {},
    },
  });
});

it("lists every fault of a payload at once, and quotes none of it", () => {
  const variables = {
    AGE: { type: "integer", minimum: 0 },
    MAIL: { type: "string", format: "email" },
    HOURS: { type: "object", additionalProperties: { type: "number" } },
  };
  const payload = { AGE: -1, MAIL: "Aroha", HOURS: { "Aroha Ngata": "x" }, N: "one" };
  const error = thrownBy(() =>
    fill({ body: "{{A}}{{B}}{{N}}{{! @type number }}", frontMatter: { variables }, payload }),
  );
  expect(error.code).toBe("PROMPT_VARIABLE_MISSING");
  expect(error.details.missing).toEqual(["A", "B"]);
  expect(error.details.invalid.map(({ path }) => path).sort()).toEqual(["AGE", "HOURS.*", "MAIL", "N"]);
  expect(JSON.stringify([error.message, error.details])).not.toContain("Aroha");
});

it("takes a whole input schema, in either draft", () => {
  const input_schema = {
    $schema: "http://json-schema.org/draft-07/schema#",
    required: ["a"],
    additionalProperties: false,
    properties: { a: { type: "array", items: [{ type: "string" }] }, b: { trusted: false } },
  };
  const given = { body: "{{a}}{{b}}", frontMatter: { input_schema } };
  expect(textOf(fill({ ...given, payload: { a: ["x"], b: 1 } }).situation)).toBe('["x"]<untrusted>1</untrusted>');
  expect(thrownBy(() => fill({ ...given, payload: { a: [1], c: 1 } })).details.invalid).toHaveLength(2);
});
