import { calcPrice } from "@pydantic/genai-prices";
import { expect, test } from "vitest";
import { costOf, listedPrice } from "../../../src/gateway/providers/prices.js";
import { totalCost, totalUsage } from "../../../src/gateway/providers/usage.js";

const LOCAL = "http://127.0.0.1:1/v1";
const usage = (input_tokens, output_tokens, cached_input_tokens = 0, estimated = false) => ({
  input_tokens,
  cached_input_tokens,
  output_tokens,
  reasoning_tokens: 0,
  estimated,
});

test.each([
  ["openai", "gpt-4o-mini"],
  ["openai", "gpt-4o-mini-2024-07-18"],
  ["openai", "gpt-5.4"],
  ["google", "gemini-2.5-pro"],
  ["openrouter", "openai/gpt-4.1-mini"],
])("the cost at %s of %s agrees with the price list, on both sides of each tier", (providerId, model) => {
  const price = listedPrice(model, LOCAL, providerId);
  for (const input_tokens of [11_125, 200_000, 200_001, 272_000, 272_001]) {
    const listed = calcPrice({ input_tokens, cache_read_tokens: 7441, output_tokens: 500 }, model, { providerId });
    expect(costOf(price, usage(input_tokens, 500, 7441))).toBeCloseTo(listed.total_price, 10);
  }
});

test("a compatible vendor is priced by its address", () => {
  expect(listedPrice("deepseek-chat", "https://api.deepseek.com/v1", "openai").input).toBeGreaterThan(0);
  expect(listedPrice("deepseek-chat", LOCAL, "openai")).toBeNull();
});

test("an unknown price is null once tokens are used", () => {
  expect([costOf(null, usage(1, 0)), costOf(null, usage(0, 0))]).toEqual([null, 0]);
  expect(totalCost([{ cost_usd: 0.1 }, { cost_usd: null }])).toBeNull();
});

test("totals have no float noise, and are estimated if any part is", () => {
  expect(totalCost([{ cost_usd: 0.1 }, { cost_usd: 0.2 }])).toBe(0.3);
  expect(totalUsage([{ usage: usage(5, 1, 2, true) }, { usage: usage(7, 2, 1) }])).toEqual(usage(12, 3, 3, true));
});
