import { calcPrice, findProvider, type ModelPrice } from "@pydantic/genai-prices";
import type { ModelConfig } from "../../platform/config/models-config.js";
import type { Usage } from "./provider.js";

/** US dollars for a million tokens. */
interface Rates {
  input: number;
  cached_input: number;
  output: number;
}

export interface Price extends Rates {
  /** In rising order. A prompt of more than `above` tokens is billed whole at these rates, with its answer. */
  tiers?: readonly (Rates & { above: number })[];
}

export function costOf(price: Price | null, usage: Usage): number | null {
  if (price === null) return usage.input_tokens + usage.output_tokens === 0 ? 0 : null;
  const rates = price.tiers?.findLast((tier) => usage.input_tokens > tier.above) ?? price;
  const microdollars =
    (usage.input_tokens - usage.cached_input_tokens) * rates.input +
    usage.cached_input_tokens * rates.cached_input +
    usage.output_tokens * rates.output;
  return roundUsd(microdollars / 1e6);
}

/** Twelve places keep any real price exact, and drop the noise of binary fractions. */
export function roundUsd(usd: number): number {
  return Math.round(usd * 1e12) / 1e12;
}

export function configuredPrice({ input, cached_input = input, output = 0 }: NonNullable<ModelConfig["price"]>): Price {
  return { input, cached_input, output };
}

/** Today's price from the vendor at that address or, where the address is unknown, from the named list. */
export function listedPrice(model: string, baseUrl: string, priceList: string): Price | null {
  const providerId = findProvider({ providerApiUrl: baseUrl })?.id ?? priceList;
  const listed = calcPrice({}, model, { providerId })?.model_price;
  if (listed?.input_mtok === undefined) return null;

  const starts = [listed.input_mtok, listed.cache_read_mtok, listed.output_mtok].flatMap((rate) =>
    typeof rate === "object" ? rate.tiers.map((tier) => tier.start) : [],
  );
  const tiers = [...new Set(starts)].sort((a, b) => a - b).map((above) => ({ above, ...ratesAt(listed, above + 1) }));
  return { ...ratesAt(listed, 0), ...(tiers.length > 0 && { tiers }) };
}

function ratesAt(listed: ModelPrice, promptTokens: number): Rates {
  const resolve = (rate: ModelPrice[string]) =>
    typeof rate === "object" ? (rate.tiers.findLast((tier) => promptTokens > tier.start)?.price ?? rate.base) : rate;
  const input = resolve(listed.input_mtok) ?? 0;
  return { input, cached_input: resolve(listed.cache_read_mtok) ?? input, output: resolve(listed.output_mtok) ?? 0 };
}
