import type { ModelsConfig, ProviderConfig } from "../../platform/config/models-config.js";
import type { Price } from "./prices.js";

export type ProviderType = ProviderConfig["type"];

/** One entry of the model matrix, with all that a request to it needs. */
export interface Model {
  /** The names of the model and its provider in the matrix. */
  readonly name: string;
  readonly provider: string;
  readonly providerType: ProviderType;
  /** The vendor's name for it. */
  readonly model: string;
  readonly price: Price | null;
  /** False when its provider's key is not set. */
  readonly usable: boolean;
  /** With no slash at the end. */
  readonly baseUrl: string;
  readonly apiKeyEnv: string | undefined;
  /** A function, so that a model can be logged or serialised without its key. */
  apiKey(): string | undefined;
  readonly minSimilarity: number;
  readonly sendsFinishReason: boolean;
  readonly startsInThinking: boolean;
  readonly settings: Pick<ModelsConfig, "deadlines" | "retry" | "breaker" | "max_stream_mb">;
}

export const VENDORS = {
  openai: { baseUrl: "https://api.openai.com/v1", apiKeyEnv: "OPENAI_API_KEY", priceList: "openai" },
  gemini: { baseUrl: "https://generativelanguage.googleapis.com", apiKeyEnv: "GEMINI_API_KEY", priceList: "google" },
  openrouter: { baseUrl: "https://openrouter.ai/api/v1", apiKeyEnv: "OPENROUTER_API_KEY", priceList: "openrouter" },
} as const satisfies Record<ProviderType, unknown>;
