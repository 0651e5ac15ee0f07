import { Pool } from "undici";
import { createCohort } from "../../platform/cohort.js";
import type { Adapter } from "./adapter.js";
import { type Breaker, createBreaker } from "./breaker.js";
import type { Transport } from "./exchange.js";
import { createGeminiAdapter } from "./gemini/adapter.js";
import type { Model, ProviderType } from "./model.js";
import { createOpenAiAdapter } from "./openai/adapter.js";

const ADAPTERS: Record<ProviderType, (model: Model) => Adapter> = {
  openai: createOpenAiAdapter,
  openrouter: createOpenAiAdapter,
  gemini: createGeminiAdapter,
};

/** The living parts behind a model of the matrix. */
export interface Link extends Transport {
  adapter: Adapter;
  breaker: Breaker;
}

/** An adapter lasts as long as its snapshot. Connections and breakers outlive a reload. */
export function createLinks() {
  const links = new WeakMap<Model, Link>();
  const pools = new Map<string, Pool>();
  const breakers = new Map<string, Breaker>();
  const joinCohort = createCohort();

  function breakerOf(model: Model): Breaker {
    const key = JSON.stringify([model.provider, model.model, model.baseUrl]);
    const breaker = breakers.get(key) ?? createBreaker();
    breakers.set(key, breaker);
    return breaker;
  }

  function poolOf(model: Model): Pool {
    const { origin } = new URL(model.baseUrl);
    // undici's own timers are off, because the router has the deadlines.
    const pool = pools.get(origin) ?? new Pool(origin, { headersTimeout: 0, bodyTimeout: 0 });
    pools.set(origin, pool);
    return pool;
  }

  return {
    breakerOf,

    linkTo(model: Model): Link {
      let link = links.get(model);
      if (!link) {
        link = {
          adapter: ADAPTERS[model.providerType](model),
          pool: poolOf(model),
          joinCohort,
          breaker: breakerOf(model),
        };
        links.set(model, link);
      }
      return link;
    },

    async close(): Promise<void> {
      await Promise.all([...pools.values()].map((pool) => pool.destroy()));
    },
  };
}
