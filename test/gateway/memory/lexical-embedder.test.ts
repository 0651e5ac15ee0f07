import { expect, test } from "vitest";
import { lexicalScorer, lexicalVector } from "../../../src/gateway/memory/lexical-embedder.js";

const score = (query, text) => lexicalScorer(query)(lexicalVector(text));

test.each([
  ["swims", "swimming"],
  ["allergy", "Allergies"],
  ["exercised", "exercise"],
  ["glass", "glasses"],
  ["bus", "buses"],
  ["café", "CAFE"],
  ["whānau", "whanau"],
  ["плавание", "Плавание"],
])("%s is the same word as %s", (query, text) => {
  expect(score(query, text)).toBe(1);
});

test("text without spaces matches by its parts", () => {
  expect(score("游泳", "她喜欢游泳课")).toBeGreaterThan(0);
});

test.each([
  ["she is at the pool", "he is in the kitchen"],
  ["2 staff short", "Takes 2 sugars"],
  ["", "anything"],
  ["anything", ""],
])("%j is unrelated to %j", (query, text) => {
  expect(score(query, text)).toBe(0);
});
