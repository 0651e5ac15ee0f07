import { GatewayError } from "../../platform/errors.js";
import type { Store } from "../../platform/store/store.js";
import type { Model } from "../providers/model.js";
import type { Router } from "../providers/router.js";
import type { RedactedText } from "../redaction/redaction.js";
import { LEXICAL, lexicalScorer, lexicalVector } from "./lexical-embedder.js";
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
}

/** How many snippets one recall moves over to the current embedder. */
const REEMBED_BATCH = 32;

export function createMemory({ store, router }: { store: Store; router: Router }): Memory {
  const table = createSnippetTable(store);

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
      const byWords = lexicalScorer(query);
      const score = model && embedder !== LEXICAL ? denseScorer(vector, model.minSimilarity) : byWords;

      // Snippets from another embedder are matched by their words, and the best of them are re-embedded first.
      const current = createRanking(limit);
      const stale = createRanking(limit + REEMBED_BATCH);
      for await (const page of table.scan(search, embedder)) {
        signal?.throwIfAborted();
        for (const row of page) {
          if (row.embedder === embedder) current.add(row.id, score(row.vector));
          else stale.add(row.id, byWords(row.text === undefined ? row.vector : lexicalVector(row.text)));
        }
      }

      const vendorIsDown = model !== undefined && embedder === LEXICAL;
      const batch = vendorIsDown ? [] : stale.best.slice(0, REEMBED_BATCH).map(({ id }) => id);
      const fresh = await reembed(search, batch, embedding);
      for (const [id, embedded] of fresh) current.add(id, score(embedded.vector));

      // A score by words and a score by meaning cannot be compared, so the two lists are then interleaved by rank.
      const lists = [current.best, stale.best.filter(({ id }) => !fresh.has(id))];
      const found = lists
        .flatMap((list) => list.map((entry, rank) => ({ ...entry, rank })))
        .filter((entry) => entry.score > 0)
        .sort((a, b) => (score === byWords ? b.score - a.score : a.rank - b.rank));
      const ids = found.slice(0, limit).map(({ id }) => id);
      return table.read(search, ids);
    },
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

interface Ranked {
  id: string;
  score: number;
}

/** Keeps the best few of any number of snippets. Of two with one score, the newer wins. */
function createRanking(size: number) {
  const best: Ranked[] = [];
  const beats = (id: string, score: number, other: Ranked) =>
    score > other.score || (score === other.score && id > other.id);

  return {
    best: best as readonly Ranked[],

    add(id: string, score: number): void {
      const last = best[size - 1];
      if (last && !beats(id, score, last)) return;
      best.splice(best.findLastIndex((other) => !beats(id, score, other)) + 1, 0, { id, score });
      if (best.length > size) best.pop();
    },
  };
}
