import { z } from "zod";
import { taskPatternSchema } from "./task-pattern.js";

export const MODELS_FILE = "config/models.yaml";

const HOUR_MS = 3_600_000;
const milliseconds = z.int().min(1).max(HOUR_MS);
const usd = z.number().min(0);

const providerSchema = z.strictObject({
  type: z.enum(["openai", "gemini", "openrouter"]).describe("The protocol. `openai` suits any compatible server."),
  api_key_env: z
    .string()
    .regex(/^[A-Z_][A-Z0-9_]*$/, "expected the name of an environment variable, in capitals, and not the key itself")
    .optional()
    .describe("The variable that holds the key. Without `base_url`, it defaults to the vendor's usual one."),
  base_url: z
    .url({ protocol: /^https?$/, error: "expected an http or https address" })
    .regex(/^[^/]*\/\/[^@/?#]*(\/[^?#]*)?$/, "expected an address with no password, query or fragment")
    .optional()
    .describe("Where the API is. For `gemini`, the origin; otherwise the part before /chat/completions."),
});

const modelSchema = z.strictObject({
  provider: z.string().describe("A name under `providers`."),
  model: z.string().regex(/^\S+$/, "expected a name with no spaces").describe("The vendor's name for the model."),
  price: z
    .strictObject({
      input: usd.describe("For prompt tokens."),
      cached_input: usd.optional().describe("For prompt tokens read from the vendor's cache. Defaults to `input`."),
      output: usd.optional().describe("For answer and reasoning tokens. Only the embeddings model may leave it out."),
    })
    .optional()
    .describe("US dollars for a million tokens. Overrides the built-in price list."),
  attempt_ms: milliseconds.optional().describe("Overrides `deadlines.attempt_ms` for this model."),
  sends_finish_reason: z
    .boolean()
    .optional()
    .describe("False for a server that never says why an answer ended. A reply that ends in good order is then whole."),
  starts_in_thinking: z
    .boolean()
    .optional()
    .describe("True for a model that writes </think> with no <think>. A NO_REFLECT stream then waits for that tag."),
  min_similarity: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe("For the embeddings model: the cosine under which a snippet is unrelated. 0.6 on Gemini, else 0.25."),
});

export const modelsConfigSchema = z.strictObject({
  providers: z
    .record(z.string(), providerSchema)
    .optional()
    .describe("Vendors and servers, by a name of your choice. Defaults to `openai`, `gemini` and `openrouter`."),
  models: z
    .record(z.string(), modelSchema)
    .optional()
    .describe("The models that may be used, by a name of your choice. Defaults to a small one for each vendor."),
  routes: z
    .record(
      z.union([z.literal("default"), taskPatternSchema]),
      z.array(z.string()).min(1, "expected at least one model"),
    )
    .optional()
    .describe("A fallback chain for each task pattern, and `default`. Without routes, every model is tried in order."),
  embeddings: z
    .string()
    .optional()
    .describe("The name under `models` that embeds memory snippets. Without it, the lexical embedder is used."),
  deadlines: z
    .strictObject({
      attempt_ms: milliseconds.default(60_000).describe("The longest wait for an answer, or a stream's next event."),
      total_ms: milliseconds.default(300_000).describe("For all attempts of a call, less waits on a slow reader."),
    })
    .prefault({})
    .describe("How long vendors may take."),
  retry: z
    .strictObject({
      max_retries: z
        .int()
        .min(0)
        .max(10)
        .default(2)
        .describe("Further tries of one model after a fault that may be temporary."),
      base_ms: milliseconds.default(250).describe("The first back-off. It doubles each time, with jitter."),
      max_wait_ms: milliseconds.default(10_000).describe("A vendor that asks for a longer wait is passed over."),
    })
    .prefault({})
    .describe("When a model is tried again before the next in its chain."),
  breaker: z
    .strictObject({
      failures: z.int().min(1).default(5).describe("Failed requests in a row that take a model out of use."),
      cooldown_ms: milliseconds.default(30_000).describe("How long it rests before one request tries it again."),
    })
    .prefault({})
    .describe("The circuit breaker of each model."),
  max_stream_mb: z.number().positive().max(256).default(32).describe("The most that one streamed reply may hold."),
});

export type ModelsConfig = z.output<typeof modelsConfigSchema>;
export type ProviderConfig = z.output<typeof providerSchema>;
export type ModelConfig = z.output<typeof modelSchema>;
