import { Pool } from "undici";
import { batchPerTick } from "../../platform/scheduling.js";
import type { Adapter } from "./adapter.js";
import { type Breaker, createBreaker } from "./breaker.js";
import type { Transport } from "./exchange.js";
import { createGeminiAdapter } from "./gemini/adapter.js";
import type { Model, ProviderType } from "./model.js";
import { createOpenAiAdapter } from "./openai/adapter.js";

/** The adapter for each `type` of provider in config/models.yaml. A new vendor protocol is added here. */
const ADAPTERS: Record<ProviderType, (model: Model) => Adapter> = {
  openai: createOpenAiAdapter,
  openrouter: createOpenAiAdapter,
  gemini: createGeminiAdapter,
};

/** What it takes to send requests to one model. */
export interface ModelConnection extends Transport {
  adapter: Adapter;
  breaker: Breaker;
}

export interface ProviderConnections {
  connectionTo(model: Model): ModelConnection;
  breakerOf(model: Model): Breaker;
  close(): Promise<void>;
}

/** An adapter lasts as long as its snapshot. Connection pools and breakers outlive a reload. */
export function createProviderConnections(): ProviderConnections {
  const connections = new WeakMap<Model, ModelConnection>();
  const pools = new Map<string, Pool>();
  const breakers = new Map<string, Breaker>();
  const nextBatch = batchPerTick();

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

    connectionTo(model) {
      let connection = connections.get(model);
      if (!connection) {
        connection = {
          adapter: ADAPTERS[model.providerType](model),
          pool: poolOf(model),
          nextBatch,
          breaker: breakerOf(model),
        };
        connections.set(model, connection);
      }
      return connection;
    },

    async close() {
      await Promise.all([...pools.values()].map((pool) => pool.destroy()));
    },
  };
}
