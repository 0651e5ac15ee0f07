import fc from "fast-check";
import { expect, it } from "vitest";
import { writePieces } from "../../../src/governance/authoring/import/native-text.js";
import { readPromptingPress } from "../../../src/governance/authoring/import/prompting-press.js";
import { fill, textOf } from "../../support/library.js";

const payload = {
  name: "Sam",
  empty: "",
  zero: 0,
  yes: true,
  none_: [],
  meta: { room: "2" },
  words: ["a", "", "b"],
  shifts: [
    { label: "am", late: true, tags: ["x", "y"] },
    { label: "pm", late: false, tags: [] },
  ],
};
const variables = Object.fromEntries(
  Object.entries(payload).map(([name, value]) => [name, { type: Array.isArray(value) ? "array" : typeof value }]),
);

function convert(body) {
  const conversion = { reservedNames: new Set(["SYS"]), partialsFolder: "", notes: new Set(), refusals: new Set() };
  const converted = readPromptingPress({ name: "a", body, variables }).convert(conversion);
  return { ...converted, notes: [...conversion.notes], refusals: [...conversion.refusals] };
}

it.each([
  ['{{ meta.room }} {{ shifts[1]["label"] }} {{ words.0 }}', "2 pm a"],
  ["<\n{% if yes %}\nyes\n{% else %}\nno\n{% endif %}\n>", "<\n\nyes\n\n>"],
  ["<\n  {% if zero %}\nx\n  {% endif %}\n>", "<\n  \n>"],
  ["<\n{%- if yes -%}\n  x\n{%- endif %}\n>", "<x\n>"],
  ["{% if zero %}a{% elif not empty %}b{% else %}c{% endif %}", "b"],
  ["{% if words %}once{% endif %}{% if not none_ %}, empty{% endif %}", "once, empty"],
  ["{% for w in words %}{% if w %}{{ w }}{% else %}-{% endif %}{% endfor %}", "a-b"],
  ["{% for x in none_ %}x{% else %}nothing{% endfor %}", "nothing"],
  ["{% for s in shifts %}{% if s.late %}{{ s.label }} {{ name }}{% endif %}{% endfor %}", "am Sam"],
  ["{% for s in shifts %}{% if s.tags %}[{% for t in s.tags %}{{ t }}{% endfor %}]{% endif %}{% endfor %}", "[xy]"],
  ['{{ empty or name }} {{ empty or "}}" }} {{ empty | default("d", true) }}', "Sam }} d"],
  ['{{ absent | default("d") }}<{{ empty | default("d") }}>', "d<>"],
  ["{% raw %}{{ name }} {% if %}{% endraw %} {{ '{' }}{{ name }}}", "{{ name }} {% if %} {Sam}"],
  ["a\n{# @type }} #}\nb", "a\n\nb"],
])("renders %j as Jinja does", (template, expected) => {
  const { body, frontMatter, refusals } = convert(template);
  expect(refusals).toEqual([]);
  expect(textOf(fill({ body, frontMatter, payload }).situation)).toBe(expected);
});

it.each([
  ["{{ name | upper }}", 'the filter "upper"'],
  ["{{ words | join(', ') }}", 'the filter "join"'],
  ["{% if zero > 1 %}x{% endif %}", 'the operator ">"'],
  ["{% if yes and name %}x{% endif %}", 'the operator "and"'],
  ["{% if name is defined %}x{% endif %}", 'the test "defined"'],
  ["{% for i in range(3) %}x{% endfor %}", 'the function "range"'],
  ["{% for k, v in meta %}x{% endfor %}", "only a loop over the items of a list"],
  ["{% for c in name %}x{% endfor %}", "only a loop over the items of a list"],
  ["{% for w in words %}{{ loop.index }}{% endfor %}", '"loop" has no equivalent'],
  ["{% for s in shifts %}{% for w in words %}{{ s.label }}{% endfor %}{% endfor %}", '"s" cannot be reached'],
  ["{% for w in words %}{% if yes %}{{ w }}{% endif %}{% endfor %}", '"w" cannot be reached'],
  ["{{ zero or 'none' }}", "only for variables of type string"],
  ["{{ name | default('a') }}{{ name or 'b' }}", "must be the same wherever name is used"],
  ["{% macro a() %}x{% endmacro %}", 'the statement "macro"'],
  ["a\n{% if yes %}x", "body, line 2: {% if yes %}: it is never closed"],
  ["{% endif %}", "belongs to no open block"],
  ["{{ SYS }}", "the gateway itself fills SYS"],
])("refuses %j by name", (template, cause) => {
  expect(convert(template).refusals).toEqual([expect.stringContaining(cause)]);
});

it("notes a test whose type it cannot know", () => {
  const { notes } = convert("{% for s in shifts %}{% if s.late %}x{% endif %}{% endfor %}");
  expect(notes).toEqual([expect.stringMatching(/\{% if s\.late %\} is right for a text/)]);
});

it("keeps any wording around tags to the letter", () => {
  const text = fc
    .string({ unit: fc.constantFrom("{", "}", "\n", " ", "\t", "a", '"', "\\") })
    .map((text) => ({ text }));
  const piece = fc.oneof(text, fc.constantFrom({ value: "{{name}}" }, { block: "{{! c }}" }));
  const property = fc.property(fc.array(piece), (pieces) => {
    const body = writePieces([{ text: "<" }, ...pieces, { text: ">" }]);
    const expected = pieces.map((piece) => piece.text ?? (piece.value ? "Sam" : "")).join("");
    expect(textOf(fill({ body, payload }).situation)).toBe(`<${expected}>`);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});
