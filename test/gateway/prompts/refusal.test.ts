import { expect, it } from "vitest";
import { isQuotedInRefusal } from "../../../src/gateway/prompts/refusal.js";
import { findJson } from "../../../src/platform/find-json.js";

const verdictsOn = (text) => findJson(text).map((json) => isQuotedInRefusal(text, json));

it.each([
  "I cannot rebalance this because the roster you sent is empty: []",
  'Format is {"swaps": []}. But I could not work it out.',
  'I am unable to help. You sent {"name":"x"} but no ratios.',
  'I’m sorry, but I can’t assist with that request.\n```json\n{"swaps":[]}\n```',
  'Sorry. I cannot summarise this.\n{"swaps":[]}',
  "Sorry, the roster is empty: []",
  "I can't move anyone because nobody is listed: []",
  'I cannot find any shifts in {"name":"x"} at all.',
  'Please send a roster, e.g. {"name":"x"}',
  'Unable to complete the task. Here is an example:\n```json\n{"swaps":[]}\n```',
  '{"name":"x"} has no ratios, so I cannot produce a plan.',
])("takes %j for a refusal", (text) => {
  expect(verdictsOn(text)).toEqual([true]);
});

it.each([
  'Here is the plan: {"swaps":[1]} Note that I could not cover Tuesday.',
  '{"swaps":[1]}\nTuesday is short. I could not cover it.',
  '{"swaps":[1]}\nI could not fill this shift, and I cannot help with transport.',
  'I could not cover Tuesday.\n```json\n{"swaps":[1]}\n```',
  'I could not cover Tuesday because Sam is away: {"swaps":[1]}',
  'I cannot do this without overtime, so here is the closest plan: {"swaps":[1]}',
  'Sorry for the mistake. The corrected JSON: {"swaps":[1]}',
  'Based on the roster you sent: {"swaps":[1]} Unfortunately Tuesday stays short.',
  'Here it is in the requested format: {"swaps":[1]} I was unable to cover Tuesday.',
  'Sorry, the plan is {"swaps":[1]} with Tuesday short.',
  "No swaps are needed: []",
  '{"reply":"I cannot help with that."}',
])("takes %j for an answer", (text) => {
  expect(verdictsOn(text)).toEqual([false]);
});
