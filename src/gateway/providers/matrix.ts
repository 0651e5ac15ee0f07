import {
  MODELS_FILE,
  type ModelConfig,
  type ModelsConfig,
  modelsConfigSchema,
  type ProviderConfig,
} from "../../platform/config/models-config.js";
import { LoadError, type Problem } from "../../platform/config/problem.js";
import { matchingPatterns } from "../../platform/config/task-pattern.js";
import { parseYamlFile, type YamlFile } from "../../platform/config/yaml-file.js";
import { type Model, VENDORS } from "./model.js";
import { configuredPrice, listedPrice } from "./prices.js";

export interface Matrix {
  /** All of them, usable or not, by their names in the matrix. */
  readonly models: ReadonlyMap<string, Model>;
  /** No provider at all is usable. */
  readonly offline: boolean;
  /** Undefined when none is configured, or its key is not set. */
  readonly embeddings: Model | undefined;
  findModel(nameOrVendorName: string): Model | undefined;
  /** The usable models of the most specific route. `preferred` reorders them, and never adds one. */
  chain(taskKey: string, preferred?: readonly string[]): Model[];
}

const DEFAULT_PROVIDERS: Record<string, ProviderConfig> = {
  openai: { type: "openai" },
  gemini: { type: "gemini" },
  openrouter: { type: "openrouter" },
};

const DEFAULT_MODELS: Record<string, ModelConfig> = {
  mini: { provider: "openai", model: "gpt-4o-mini" },
  flash: { provider: "gemini", model: "gemini-3.5-flash-lite" },
  routed: { provider: "openrouter", model: "openai/gpt-4o-mini" },
};

type Provider = Pick<Model, "providerType" | "usable" | "baseUrl" | "apiKeyEnv" | "apiKey">;

export function compileMatrix(files: ReadonlyMap<string, string>, env: NodeJS.ProcessEnv): Matrix {
  const file = parseYamlFile(MODELS_FILE, files.get(MODELS_FILE) ?? "", modelsConfigSchema);
  const config = file.value;
  const providers = new Map(
    Object.entries(config.providers ?? DEFAULT_PROVIDERS).map(([name, entry]) => [name, compileProvider(entry, env)]),
  );
  const entries = new Map(
    config.models
      ? Object.entries(config.models)
      : Object.entries(DEFAULT_MODELS).filter(([, entry]) => providers.has(entry.provider)),
  );
  const problems = [...providerProblems(file, providers, entries), ...modelProblems(file, entries)];
  if (problems.length > 0) throw new LoadError(problems);

  const models = new Map<string, Model>();
  for (const [name, entry] of entries) {
    const provider = providers.get(entry.provider);
    if (provider) models.set(name, compileModel(name, entry, provider, config));
  }
  const routes = compileRoutes(config, models);
  const patterns = [...routes.keys()].filter((pattern) => pattern !== "default");
  const embeddings = config.embeddings === undefined ? undefined : models.get(config.embeddings);

  return {
    models,
    offline: ![...providers.values()].some((provider) => provider.usable),
    embeddings: embeddings?.usable ? embeddings : undefined,
    findModel: (name) => models.get(name) ?? [...models.values()].find((model) => hasName(model, name)),
    chain(taskKey, preferred = []) {
      const allowed = routes.get(matchingPatterns(patterns, taskKey)[0] ?? "default") ?? [];
      if (preferred.length === 0) return [...allowed];
      const first = preferred.flatMap((name) => allowed.filter((model) => hasName(model, name)));
      return [...new Set([...first, ...allowed])];
    },
  };
}

function compileProvider({ type, base_url, api_key_env }: ProviderConfig, env: NodeJS.ProcessEnv): Provider {
  // A vendor's usual key is never sent to another address unless the file says so.
  const apiKeyEnv = api_key_env ?? (base_url === undefined ? VENDORS[type].apiKeyEnv : undefined);
  const key = (apiKeyEnv && env[apiKeyEnv]?.trim()) || undefined;
  return {
    providerType: type,
    baseUrl: (base_url ?? VENDORS[type].baseUrl).replace(/\/+$/, ""),
    apiKeyEnv,
    apiKey: () => key,
    usable: apiKeyEnv === undefined || key !== undefined,
  };
}

function compileModel(name: string, entry: ModelConfig, provider: Provider, config: ModelsConfig): Model {
  const { deadlines, retry, breaker, max_stream_mb } = config;
  const isGemini = provider.providerType === "gemini";
  const model = isGemini ? withoutPrefix(entry.model) : entry.model;
  return {
    ...provider,
    name,
    provider: entry.provider,
    model,
    price: entry.price
      ? configuredPrice(entry.price)
      : listedPrice(model, provider.baseUrl, VENDORS[provider.providerType].priceList),
    // Gemini's vectors lie closer together, whatever the texts.
    minSimilarity: entry.min_similarity ?? (isGemini ? 0.6 : 0.25),
    sendsFinishReason: entry.sends_finish_reason ?? true,
    startsInThinking: entry.starts_in_thinking ?? false,
    settings: {
      deadlines: { ...deadlines, attempt_ms: entry.attempt_ms ?? deadlines.attempt_ms },
      retry,
      breaker,
      max_stream_mb,
    },
  };
}

function compileRoutes(config: ModelsConfig, models: ReadonlyMap<string, Model>): Map<string, Model[]> {
  const routes = config.routes ?? { default: [...models.keys()].filter((name) => name !== config.embeddings) };
  return new Map(
    Object.entries(routes).map(([pattern, names]) => [
      pattern,
      [...new Set(names)].flatMap((name) => models.get(name) ?? []).filter((model) => model.usable),
    ]),
  );
}

function hasName(model: Model, name: string): boolean {
  return model.name === name || model.model === name || model.model === withoutPrefix(name);
}

function withoutPrefix(geminiName: string): string {
  return geminiName.replace(/^models\//, "");
}

function* providerProblems(
  { problemAt }: YamlFile<ModelsConfig>,
  providers: ReadonlyMap<string, Provider>,
  models: ReadonlyMap<string, ModelConfig>,
): Generator<Problem> {
  for (const [name, { apiKey, apiKeyEnv }] of providers) {
    if (/^[!-~]*$/.test(apiKey() ?? "")) continue;
    const message = `The key in ${apiKeyEnv} holds a space, a line break or a character that is not ASCII.`;
    yield problemAt(["providers", name], "api-key", message, "Copy the key again.");
  }
  if (providers.size > 0 && models.size === 0) {
    yield problemAt(["models"], "unknown-model", "There are providers but no models.", 'Add one under "models".');
  }
  for (const [name, { provider }] of models) {
    if (providers.has(provider)) continue;
    const message = `Model "${name}" names the unknown provider "${provider}".`;
    yield problemAt(["models", name, "provider"], "unknown-provider", message, choices("providers", providers));
  }
}

function* modelProblems(
  { value: { routes = {}, embeddings }, problemAt }: YamlFile<ModelsConfig>,
  models: ReadonlyMap<string, ModelConfig>,
): Generator<Problem> {
  const references = Object.entries(routes).flatMap(([pattern, names]) =>
    names.map((name, index) => ({ name, path: ["routes", pattern, index] })),
  );
  if (embeddings !== undefined) references.push({ name: embeddings, path: ["embeddings"] });
  for (const { name, path } of references) {
    if (!models.has(name))
      yield problemAt(path, "unknown-model", `Unknown model "${name}".`, choices("models", models));
  }
  for (const [name, { price }] of models) {
    if (!price || price.output !== undefined || name === embeddings) continue;
    yield problemAt(["models", name, "price"], "schema", `The price of "${name}" has no "output".`, "Add it.");
  }
}

function choices(section: string, known: ReadonlyMap<string, unknown>): string {
  const others = known.size > 0 ? `, or use one of: ${[...known.keys()].join(", ")}` : "";
  return `Add it under "${section}"${others}.`;
}
