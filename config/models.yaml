# The model matrix. Set any one of the three keys, in the environment or in .env, to get real answers.
# A model whose provider has no key is skipped. With no key at all, calls are dry runs.
providers:
  openai: { type: openai, api_key_env: OPENAI_API_KEY }
  gemini: { type: gemini, api_key_env: GEMINI_API_KEY }
  openrouter: { type: openrouter, api_key_env: OPENROUTER_API_KEY }
  # Any OpenAI-compatible server works, with or without a key:
  # local: { type: openai, base_url: "http://127.0.0.1:11434/v1" }

models:
  mini: { provider: openai, model: gpt-4o-mini }
  flash: { provider: gemini, model: gemini-3.5-flash-lite }
  routed: { provider: openrouter, model: openai/gpt-4o-mini }
  # Prices are built in. Give your own in US dollars for a million tokens:
  # llama: { provider: local, model: llama3.2, price: { input: 0, output: 0 } }
  # vectors: { provider: openai, model: text-embedding-3-small }

# Each list is a fallback chain. The most specific match for a task wins.
routes:
  default: [mini, flash, routed]
  transport.*: [flash, mini, routed]

# Memory uses the built-in lexical embedder unless a model is named here.
# embeddings: vectors
