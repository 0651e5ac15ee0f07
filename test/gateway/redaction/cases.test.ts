import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { defaults } from "./support.js";

const { "at least": atLeast, ...exact } = parse(readFileSync(new URL("cases.yaml", import.meta.url), "utf8"));

/** Takes a case's labels off, and puts on those of the redactor. */
async function relabelled(text) {
  const redaction = defaults.redactor.begin({});
  const redacted = await redaction.text(text.replace(/«[A-Z]+:|»/g, ""));
  return redacted.replace(/\[([A-Z]+)_\d+[a-z]*\]/g, (token, type) => `«${type}:${redaction.restore(token)}»`);
}

describe.each(Object.entries(exact))("%s", (_group, cases) => {
  it.each(cases)("%s", async (expected) => {
    expect(await relabelled(expected)).toBe(expected);
  });
});

it.each(atLeast)("hides at least what is labelled in %s", async (expected) => {
  const labels = (text) => text.match(/«[^»]+»/g);
  expect(labels(await relabelled(expected))).toEqual(expect.arrayContaining(labels(expected)));
});
