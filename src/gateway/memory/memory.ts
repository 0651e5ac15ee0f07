import { GatewayError } from "../../platform/errors.js";
import type { Store } from "../../platform/store/store.js";
import { ThreadPool } from "../../platform/threads/thread-pool.js";
import type { Model } from "../providers/model.js";
import type { Router } from "../providers/router.js";
import type { RedactedText } from "../redaction/redaction.js";
import { LEXICAL, lexicalScorer, lexicalVector } from "./lexical-embedder.js";
import type * as RankSnippets from "./rank-snippets.js";
import { createRanking } from "./ranking.js";
import type { Scope, Snippet } from "./snippet-table.js";
import { createSnippetTable } from "./snippet-table.js";
import type { Embedded, Embedding } from "./vendor-embedder.js";
import { denseScorer, embedAtVendor } from "./vendor-embedder.js";

export type { Embedding };

interface Search extends Scope {
  query: string;
  limit: number;
  /** What an embedding model is asked in place of the query, which then serves only to match words. */
  queryForVendor(): Promise<string>;
}

export interface Memory {
  /** Gives the snippet's id. */
  remember(snippet: Scope & Snippet, embedding: Embedding): Promise<string>;
  /** False when the module has no such snippet. */
  forget(snippet: { module: string; id: string }): Promise<boolean>;
  /** The related snippets of one scope, the closest first. */
  recall(search: Search, embedding: Embedding): Promise<Snippet[]>;
  close(): Promise<void>;
}

/** How many snippets one recall moves over to the current embedder. */
const REEMBED_BATCH = 32;

export function createMemory({ store, router }: { store: Store; router: Router }): Memory {
  const table = createSnippetTable(store);
  const thread = new ThreadPool<typeof RankSnippets>(new URL("./rank-snippets.js", import.meta.url), {
    maxThreads: 1,
    tasksPerThread: Number.POSITIVE_INFINITY,
  });

  async function rank(query: RankSnippets.Query, signal: AbortSignal | undefined) {
    const [current, stale] = [createRanking(query.keep.current), createRanking(query.keep.stale)];
    let before: string | undefined;
    do {
      const page = await thread.run("rankPage", store.location, query, before);
      signal?.throwIfAborted();
      for (const { id, score } of page.current) current.add(id, score);
      for (const { id, score } of page.stale) stale.add(id, score);
      before = page.next;
    } while (before);
    return { current, stale };
  }

  /** Undefined when there is no model or nothing to ask it, or when it fails. */
  async function askVendor({ text, known }: Snippet, embedding: Embedding): Promise<Embedded | undefined> {
    const { model } = embedding;
    if (!model || text.trim() === "") return undefined;
    return (await embedAtVendor(router, model, [await embedding.redact(text, known)], embedding))?.[0];
  }

  /** Stores and gives the current embedder's vectors of these snippets. Any that fails stays as it was. */
  async function reembed(scope: Scope, ids: string[], embedding: Embedding): Promise<Map<string, Embedded>> {
    const snippets = await table.read(scope, ids);
    const fresh = embedding.model
      ? await embedSnippets(router, embedding.model, snippets, embedding)
      : new Map(snippets.map(({ id, text }) => [id, embedLexically(text)]));
    for (const [id, embedded] of fresh) await table.setVector(id, embedded);
    return fresh;
  }

  return {
    remember: async (snippet, embedding) =>
      table.insert(snippet, (await askVendor(snippet, embedding)) ?? embedLexically(snippet.text)),

    forget: ({ module, id }) => table.delete(module, id),

    async recall(search, embedding) {
      const { query, limit } = search;
      if (limit < 1 || query.trim() === "" || (await table.isEmpty(search))) return [];
      const { model, signal } = embedding;
      const asked = model && (await askVendor({ text: await search.queryForVendor(), known: [] }, embedding));
      const { embedder, vector } = asked ?? embedLexically(query);
      const minSimilarity = embedder === LEXICAL ? undefined : model?.minSimilarity;
      const score = minSimilarity === undefined ? lexicalScorer(query) : denseScorer(vector, minSimilarity);

      // Snippets from another embedder are matched by their words, and the best of them are re-embedded first.
      const keep = { current: limit, stale: limit + REEMBED_BATCH };
      const { module, scope } = search;
      const { current, stale } = await rank(
        { module, scope, text: query, embedder, vector, minSimilarity, keep },
        signal,
      );

      const vendorIsDown = model !== undefined && embedder === LEXICAL;
      const batch = vendorIsDown ? [] : stale.best.slice(0, REEMBED_BATCH).map(({ id }) => id);
      const fresh = await reembed(search, batch, embedding);
      for (const [id, embedded] of fresh) current.add(id, score(embedded.vector));

      // A score by words and a score by meaning cannot be compared, so the two lists are then interleaved by rank.
      const lists = [current.best, stale.best.filter(({ id }) => !fresh.has(id))];
      const found = lists
        .flatMap((list) => list.map((entry, rank) => ({ ...entry, rank })))
        .filter((entry) => entry.score > 0)
        .sort((a, b) => (minSimilarity === undefined ? b.score - a.score : a.rank - b.rank));
      const ids = found.slice(0, limit).map(({ id }) => id);
      return table.read(search, ids);
    },

    close: () => thread.close(),
  };
}

function embedLexically(text: string): Embedded {
  return { embedder: LEXICAL, vector: lexicalVector(text) };
}

async function embedSnippets(
  router: Router,
  model: Model,
  snippets: readonly (Snippet & { id: string })[],
  embedding: Embedding,
): Promise<Map<string, Embedded>> {
  const redacted = new Map<string, RedactedText>();
  for (const { id, text, known } of snippets) {
    try {
      if (text.trim() !== "") redacted.set(id, await embedding.redact(text, known));
    } catch (error) {
      // One snippet that the policy keeps from vendors must not fail every recall in its scope.
      if (!(error instanceof GatewayError)) throw error;
    }
  }
  const vectors = redacted.size > 0 ? await embedAtVendor(router, model, [...redacted.values()], embedding) : undefined;
  return new Map([...redacted.keys()].flatMap((id, index) => (vectors?.[index] ? [[id, vectors[index]]] : [])));
}
