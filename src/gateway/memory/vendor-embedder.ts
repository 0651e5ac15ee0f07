import { GatewayError } from "../../platform/errors.js";
import type { Model } from "../providers/model.js";
import type { Attempt, OnRequest } from "../providers/provider.js";
import type { Router } from "../providers/router.js";
import type { KnownValue, RedactedText } from "../redaction/redaction.js";

/** How one call embeds. With no model, the lexical embedder is used and nothing leaves the gateway. */
export interface Embedding {
  model: Model | undefined;
  redact(text: string, known?: readonly KnownValue[]): Promise<RedactedText>;
  attempts: Attempt[];
  onRequest?: OnRequest | undefined;
  signal?: AbortSignal | undefined;
}

export interface Embedded {
  /** Vectors can be compared only when this is the same. */
  embedder: string;
  vector: Uint8Array;
}

/** Under the input limit of the vendors' embedding models. */
const MAX_CHARACTERS = 6000;

/** Undefined when the vendor fails. That is in the attempts, and memory carries on with the lexical embedder. */
export async function embedAtVendor(
  router: Router,
  model: Model,
  redacted: readonly RedactedText[],
  { attempts, onRequest, signal }: Embedding,
): Promise<Embedded[] | undefined> {
  // Cut after redaction, since half of a name or a number might not be detected.
  const texts = redacted.map((text) => text.slice(0, MAX_CHARACTERS).replace(/[\ud800-\udbff]$/, "") as RedactedText);
  try {
    const vectors = await router.embed({ model, texts, signal, attempts, onRequest });
    return vectors.map((values) => ({
      embedder: `${model.providerType}/${model.model}/${values.length}`,
      vector: quantise(values),
    }));
  } catch (error) {
    if (error instanceof GatewayError && !signal?.aborted) return undefined;
    throw error;
  }
}

/** One signed byte per dimension, so a recall reads a quarter as much. Scaling does not change a cosine. */
function quantise(values: readonly number[]): Uint8Array {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  return Buffer.from(Int8Array.from(values, (value) => Math.round((value / largest) * 127)).buffer);
}

/** Gives the cosine between the query and a vector, or 0 when it is under the least that counts as related. */
export function denseScorer(query: Uint8Array, minSimilarity: number): (vector: Uint8Array) => number {
  const wanted = signed(query);
  const wantedSquares = wanted.reduce((sum, value) => sum + value * value, 0);
  return (vector) => {
    const values = signed(vector);
    let product = 0;
    let squares = 0;
    for (let at = 0; at < values.length; at++) {
      const value = values[at] ?? 0;
      product += value * (wanted[at] ?? 0);
      squares += value * value;
    }
    const cosine = product / Math.sqrt(squares * wantedSquares);
    return cosine >= minSimilarity ? cosine : 0;
  };
}

function signed(bytes: Uint8Array): Int8Array {
  return new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
