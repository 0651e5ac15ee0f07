import { describe, expect, it } from "vitest";
import { CONTACTS, IDENTIFIERS, NAMES, ORDINARY } from "./cases.js";
import { defaults } from "./support.js";

async function labelled(text) {
  const redaction = defaults.redactor.begin({});
  const redacted = await redaction.text(text);
  return redacted.replace(/\[([A-Z]+)_\d+[a-z]*\]/g, (token, type) => `«${type}:${redaction.restore(token)}»`);
}

describe.each(Object.entries({ NAMES, CONTACTS, IDENTIFIERS, ORDINARY }))("%s", (_group, cases) => {
  it.each(cases)("%s", async (expected) => {
    expect(await labelled(expected.replace(/«[A-Z]+:|»/g, ""))).toBe(expected);
  });
});
