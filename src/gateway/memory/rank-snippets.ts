import { type Kysely, sql } from "kysely";
import { connect, type StoreLocation } from "../../platform/store/store.js";
import type { Tables } from "../../platform/store/tables.js";
import { LEXICAL, lexicalScorer, lexicalVector } from "./lexical-embedder.js";
import { createRanking, type Ranked } from "./ranking.js";
import { type Scope, snippetsIn } from "./snippet-table.js";
import { denseScorer, type Embedded } from "./vendor-embedder.js";

// This runs on memory's worker thread, with a connection of its own, so no vector ever reaches the request thread.

/** Recalls take turns by the page, so a small one waits only milliseconds for a large one. */
const PAGE_SIZE = 500;

export interface Query extends Scope, Embedded {
  text: string;
  /** Present when the vector is a model's. */
  minSimilarity: number | undefined;
  /** How many to keep of the snippets that have the query's embedder, and of the others. */
  keep: { current: number; stale: number };
}

export interface RankedPage {
  current: readonly Ranked[];
  /** Snippets from another embedder, matched by their words. */
  stale: readonly Ranked[];
  /** Where the next page begins, unless this is the last. */
  next: string | undefined;
}

/** The thread serves one store, and its connection ends with it. */
let connection: Promise<Kysely<Tables>> | undefined;

/** Scores one page of a scope, going from the newest snippet to the oldest, and gives the best. */
export async function rankPage(location: StoreLocation, query: Query, before?: string): Promise<RankedPage> {
  connection ??= connect({ ...location, isBlocking: true });
  const { embedder, vector, minSimilarity, keep } = query;
  // The text is read only when the stored vector cannot be scored, being neither the current embedder's nor lexical.
  const text = sql<string | null>`case when embedder not in (${embedder}, ${LEXICAL}) then text end`;
  const page = snippetsIn(await connection, query)
    .select(["id", "embedder", "vector", text.as("text")])
    .orderBy("id", "desc")
    .limit(PAGE_SIZE);
  const rows = await (before ? page.where("id", "<", before) : page).execute();

  const byWords = lexicalScorer(query.text);
  const score = minSimilarity === undefined ? byWords : denseScorer(vector, minSimilarity);
  const [current, stale] = [createRanking(keep.current), createRanking(keep.stale)];
  for (const row of rows) {
    if (row.embedder === embedder) current.add(row.id, score(row.vector));
    else stale.add(row.id, byWords(row.text === null ? row.vector : lexicalVector(JSON.parse(row.text))));
  }
  return { current: current.best, stale: stale.best, next: rows[PAGE_SIZE - 1]?.id };
}
