import fc from "fast-check";
import { expect, it } from "vitest";
import { compareWords } from "../../../src/server/console/ui/word-diff.js";

const sides = (stretches) => ["removed", "added"].map((side) => stretches.map((one) => one.kept + one[side]).join(""));

it("loses no character of either side", () => {
  const text = fc.string({ unit: fc.constantFrom("not", "do", "é", " ", "  ", "\n", ".", "\u200B", "😀") });
  fc.assert(
    fc.property(
      text,
      text,
      (before, after) => void expect(sides(compareWords(before, after))).toEqual([before, after]),
    ),
    { seed: 8, numRuns: 500 },
  );
});

it("reads neighbouring changes as one phrase", () => {
  expect(compareWords("Use short words here", "Use plain English here")).toEqual([
    { kept: "Use ", removed: "short words", added: "plain English" },
    { kept: " here", removed: "", added: "" },
  ]);
});

it("shows a text with too many edits as replaced", () => {
  const [removed, added] = ["a ".repeat(2000), "b, ".repeat(2000)];
  expect(compareWords(removed, added)).toEqual([{ kept: "", removed, added }]);
});
