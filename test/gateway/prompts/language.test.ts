import { readFileSync } from "node:fs";
import fc from "fast-check";
import Mustache from "mustache";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { LoadError } from "../../../src/platform/config/problem.js";
import { fill, textOf, thrownBy } from "../../support/library.js";

const cases = parse(readFileSync(new URL("language-cases.yaml", import.meta.url), "utf8"));
const seeded = { seed: 7, numRuns: 200 };

it.each(cases)("$name", ({ text, missing, error, ...given }) => {
  if (text !== undefined) expect(textOf(fill(given).situation)).toBe(text);
  else if (missing) expect(thrownBy(() => fill(given)).details.missing).toEqual(missing);
  else expect(thrownBy(() => fill(given)).message).toContain(error);
});

it("renders as the Mustache library does, less its escaping", () => {
  const { body } = fc.letrec((tie) => ({
    body: fc.array(tie("piece"), { maxLength: 5 }).map((pieces) => pieces.join("")),
    piece: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("a", " ", "\n", "{{{v}}}", "{{{o.v}}}", "{{! c }}"),
      fc
        .tuple(fc.constantFrom("#", "^"), fc.constantFrom("yes", "no", "list", "none", "o"), tie("body"))
        .map(([sign, name, inner]) => `{{${sign}${name}}}${inner}{{/${name}}}`),
    ),
  }));
  const payload = { v: "<root>", yes: true, no: false, none: [], list: [{ v: "1" }, {}], o: { v: "o" } };
  fc.assert(
    fc.property(body, (middle) => {
      const source = `start\n${middle}\nend`;
      expect(textOf(fill({ body: source, payload }).situation)).toBe(Mustache.render(source, payload));
    }),
    seeded,
  );
});

it("inserts any text to the letter", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom("{{", "}}", "A", "$&", "\\", "\n", "<", "\0", "😀") }), (A) => {
      expect(textOf(fill({ body: "<{{A}}>", payload: { A } }).situation)).toBe(`<${A}>`);
    }),
    seeded,
  );
});

it("meets any source with a result or a clear error, never a crash", () => {
  const unit = fc.constantFrom(
    "{{",
    "}}",
    "{",
    "#",
    "/",
    "^",
    ">",
    "=",
    "!",
    "a",
    ".",
    "[0]",
    "||",
    '"',
    " ",
    "\n",
    "@type",
  );
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 16 }), (body) => {
      const error = thrownBy(() =>
        fill({ body: `${body}\n{{NEVER}}`, frontMatter: { required_placeholders: ["NEVER"] } }),
      );
      expect(error instanceof LoadError || error.code === "PROMPT_VARIABLE_MISSING", String(error)).toBe(true);
    }),
    { ...seeded, numRuns: 500 },
  );
});

it("refuses partials that multiply, and sections that nest too deeply", () => {
  const files = Object.fromEntries(
    Array.from({ length: 30 }, (_, n) => [`prompts/partials/p${n}.md`, `{{> p${n + 1}}}{{> p${n + 1}}}`]),
  );
  expect(() => fill({ body: "{{> p0}}", files: { ...files, "prompts/partials/p30.md": "x" } })).toThrow(
    /over 20000 tags/,
  );
  expect(() => fill({ body: `${"{{#a}}".repeat(9000)}${"{{/a}}".repeat(9000)}` })).toThrow(/nest deeper than 32/);
});

it.each([
  ["its size", "{{#s}}{{V}}{{/s}}"],
  ["the work of empty loops", "{{#s}}{{#s}}{{#s}}{{/s}}{{/s}}{{/s}}"],
])("caps a render by %s", (_, body) => {
  const payload = { s: new Array(2000).fill(1), V: "x".repeat(10_000) };
  expect(thrownBy(() => fill({ body, payload })).code).toBe("PROMPT_RENDER_FAILED");
});
