import fc from "fast-check";
import { expect, it } from "vitest";
import { decodeText } from "../../../src/platform/config/decode-text.js";
import { parseGatewayConfig } from "../../../src/platform/config/gateway-config.js";
import { matchesTask, matchingPatterns } from "../../../src/platform/config/task-pattern.js";
import { createZonedClock, startOfDay } from "../../../src/platform/config/zoned-clock.js";

it("reads text the same however it was saved", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "中", "😀", " ", "\n") }).map((rest) => `-${rest}`);
  fc.assert(
    fc.property(text, fc.constantFrom("", "\uFEFF"), fc.constantFrom("\n", "\r\n", "\r"), (clean, mark, ending) => {
      const saved = mark + clean.replaceAll("\n", ending);
      for (const bytes of [Buffer.from(saved), Buffer.from(saved, "utf16le"), Buffer.from(saved, "utf16le").swap16()]) {
        expect(decodeText(bytes, "f")).toBe(clean);
      }
    }),
    { seed: 3 },
  );
});

it("does not guess a legacy code page", () => {
  expect(() => decodeText(Buffer.from("a\ncafé", "latin1"), "f.md")).toThrow("f.md:2: This is not UTF-8");
});

it.each([
  ["timezone: Sydney", "1: timezone: expected an IANA zone"],
  ["\ngovernance:\n  enforced: true", '3: Unknown key "governance.enforced"'],
  ["keys:\n  - name: a\n    sha256: secret", "3: keys.0.sha256: expected the key's SHA-256"],
  [
    `keys:\n  - { name: a, sha256: ${"a".repeat(64)} }\n  - { name: b, sha256: ${"A".repeat(64)} }`,
    "3: This key is listed twice",
  ],
])("refuses the configuration %j", (text, cause) => {
  expect(() => parseGatewayConfig(text)).toThrow(`config/gateway.yaml:${cause}`);
});

it("matches task patterns by whole steps, the most specific first", () => {
  expect(matchesTask("roster.swap.v1", "roster.swap.v10.0")).toBe(false);
  expect(matchesTask("roster.*", "rosters.swap.v1.0")).toBe(false);
  expect(matchingPatterns(["*", "roster.swap.v1", "roster.*", "x.*"], "roster.swap.v1.2")).toEqual([
    "roster.swap.v1",
    "roster.*",
    "*",
  ]);
});

it.each([
  ["Australia/Sydney", "2030-04-06T15:59:59Z", "2030-04-07T02:59:59+11:00"],
  ["Australia/Sydney", "2030-04-06T16:00:00Z", "2030-04-07T02:00:00+10:00"],
  ["America/St_Johns", "2030-01-01T00:00:00Z", "2029-12-31T20:30:00-03:30"],
  ["UTC", "2030-01-01T00:00:00Z", "2030-01-01T00:00:00+00:00"],
])("tells the time in %s", (zone, moment, local) => {
  expect(createZonedClock(zone)(Date.parse(moment))).toBe(local);
});

it.each([
  ["Pacific/Kiritimati", "2030-01-02", "2030-01-01T10:00:00.000Z"],
  ["Asia/Kathmandu", "2030-01-02", "2030-01-01T18:15:00.000Z"],
  ["America/Santiago", "2022-09-11", "2022-09-11T04:00:00.000Z"],
])("finds the start of a day in %s", (zone, day, start) => {
  expect(new Date(startOfDay(day, createZonedClock(zone))).toISOString()).toBe(start);
});
