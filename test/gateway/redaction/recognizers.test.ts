import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { finding, KEPT } from "../../../src/gateway/redaction/pii-types.js";
import { resolve } from "../../../src/gateway/redaction/resolver.js";
import { defaults, redact } from "./support.js";

const SEEDED = { seed: 12, numRuns: 300 };

// Model-labelled, with invented people. The tagger does not train on these.
const kinds = readFileSync(new URL("kinds.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

it.each(kinds)("$kind: $text", async ({ text, hidden, kept }) => {
  const redaction = defaults.redactor.begin({});
  const redacted = await redaction.text(text);
  expect(hidden.filter((value) => redacted.includes(value))).toEqual([]);
  expect(kept.filter((value) => !redacted.includes(value))).toEqual([]);
  expect(redaction.restore(redacted)).toBe(text);
});

it("never hides a number with a unit, whatever label comes before it", () =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom("", "Call ", "MRN ", "phone ", "NDIS number ", "card ", "PIN ", "ph 0412 345 678 then "),
      fc.array(fc.integer({ min: 1, max: 2_000_000 }), { minLength: 1, maxLength: 2 }),
      fc.constantFrom("-", "–", " to ", "/"),
      fc.constantFrom("mg", " mg", " mcg", " µg", " µL", " IU", " units", "mL", " ml/day", " kJ"),
      async (label, amounts, joiner, unit) => {
        const dose = amounts.join(joiner) + unit;
        expect(await redact(`${label}${dose} daily`)).toContain(dose);
      },
    ),
    SEEDED,
  ));

it("hides a name and an address however their characters are encoded", () => {
  const hex = (character, length) => character.charCodeAt(0).toString(16).padStart(length, "0");
  const encoders = [
    (character) => `\\u${hex(character, 4)}`,
    (character) => `&#${character.charCodeAt(0)};`,
    (character) => `&#x${hex(character, 2)};`,
    (character) => `\u001b[1m${character}`,
    (character) => `${character.normalize("NFD")}\u200b`,
    encodeURIComponent,
  ];
  return fc.assert(
    fc.asyncProperty(fc.infiniteStream(fc.option(fc.constantFrom(...encoders), { freq: 2 })), async (choices) => {
      const encode = (value) => value.replace(/(?!^)./g, (character) => choices.next().value?.(character) ?? character);
      const text = `Ask ${encode("Zoë Müller")} at ${encode("zoe@example.org")} today.`;
      const redaction = defaults.redactor.begin({});
      const redacted = await redaction.text(text);
      expect(redacted.replaceAll("\u200b", "")).toBe("Ask [PERSON_1] at [EMAIL_1] today.");
      expect(redaction.restore(redacted)).toBe(text);
    }),
    SEEDED,
  );
});

it("spreads a sure finding through the call, and not a guess", async () => {
  expect(await redact("MRN 5512877. Filed under 5512877.")).toBe("MRN [ID_1]. Filed under [ID_1].");
  expect(await redact("Text 5512877. The odometer read 5512877.")).toBe("Text [PHONE_1]. The odometer read 5512877.");
});

describe("the resolver", () => {
  const text = "x".repeat(60);
  const findings = (...types) =>
    fc.array(
      fc
        .tuple(fc.constantFrom(...types), fc.nat(40), fc.integer({ min: 1, max: 15 }), fc.constantFrom(0.1, 0.5, 0.9))
        .map(([type, start, length, score]) => finding(type, start, start + length, score, "")),
      { maxLength: 8 },
    );
  const covered = (spans) => [...text].map((_, at) => spans.some(({ start, end }) => start <= at && at < end));

  it("gives the same spans whatever the order of the recognizers", () =>
    fc.assert(
      fc.property(findings("PERSON", "ID", KEPT), (found) => {
        expect(resolve(found.toReversed(), text)).toEqual(resolve(found, text));
      }),
      SEEDED,
    ));

  it("covers every character of every likely finding, once", () =>
    fc.assert(
      fc.property(findings("PERSON", "ID", "PHONE"), (found) => {
        const resolved = resolve(found, text);
        expect(covered(resolved)).toEqual(covered(found.filter(({ score }) => score > 0.1)));
        expect(resolved.filter(({ start }, index) => start < (resolved[index - 1]?.end ?? 0))).toEqual([]);
      }),
      SEEDED,
    ));
});

it("keeps a rating that is the whole text, unless a title or a field makes it a name", async () => {
  for (const text of ["Fine", "Good.", "High", "Low", "Fair"]) expect(await redact(text)).toBe(text);
  const record = '{"risk":"High","mood":"Good","stool":"Brown","pain":"Sharp","texture":"Smooth"}';
  expect(await redact(record)).toBe(record);
  for (const text of ["Mrs Low", '{"surname":"Low"}']) expect(await redact(text)).not.toContain("Low");
});

it("gives a known value its own type, whatever it looks like", async () => {
  const known = [{ type: "SECRET", value: "Wattle99" }];
  expect(await redact("use Wattle99 now", { known })).toBe("use [SECRET_1] now");
});
