import { randomBytes } from "node:crypto";
import type { Kysely } from "kysely";
import type { Store } from "../../platform/store/store.js";
import { eraseDeleted } from "../../platform/store/store.js";
import type { Tables } from "../../platform/store/tables.js";
import type { KnownValue } from "../redaction/redaction.js";
import type { Embedded } from "./vendor-embedder.js";

export interface Scope {
  module: string;
  scope: string;
}

export interface Snippet {
  text: string;
  /** Redacted whenever the text is, whether or not they would be detected. */
  known: readonly KnownValue[];
}

export function snippetsIn(db: Kysely<Tables>, { module, scope }: Scope) {
  return db.selectFrom("memory_snippets").where("module", "=", module).where("scope", "=", storable(scope));
}

export function createSnippetTable(store: Store) {
  const { db } = store;

  return {
    async insert({ module, scope, text, known }: Scope & Snippet, embedded: Embedded): Promise<string> {
      const now = new Date();
      // It begins with its time, so ids sort by age.
      const id = now.getTime().toString(16).padStart(12, "0") + randomBytes(10).toString("hex");
      const row = { id, module, scope: storable(scope), text: JSON.stringify(text), created_at: now.toISOString() };
      await db
        .insertInto("memory_snippets")
        .values({ ...row, ...embedded, known: known.length > 0 ? JSON.stringify(known) : null })
        .execute();
      return id;
    },

    async delete(module: string, id: string): Promise<boolean> {
      const { numDeletedRows } = await db
        .deleteFrom("memory_snippets")
        .where("module", "=", module)
        .where("id", "=", storable(id))
        .executeTakeFirst();
      if (numDeletedRows > 0n) await eraseDeleted(store);
      return numDeletedRows > 0n;
    },

    async isEmpty(scope: Scope): Promise<boolean> {
      return (await snippetsIn(db, scope).select("id").limit(1).executeTakeFirst()) === undefined;
    },

    /** In the order asked for. One that has been forgotten meanwhile is left out. */
    async read(scope: Scope, ids: readonly string[]): Promise<(Snippet & { id: string })[]> {
      if (ids.length === 0) return [];
      const rows = await snippetsIn(db, scope).select(["id", "text", "known"]).where("id", "in", ids).execute();
      return rows
        .map(({ id, text, known }) => ({ id, text: JSON.parse(text), known: JSON.parse(known ?? "[]") }))
        .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
    },

    /** An update cannot bring back a forgotten snippet, and two gateways that re-embed one snippet write the same vector. */
    async setVector(id: string, embedded: Embedded): Promise<void> {
      await db.updateTable("memory_snippets").set(embedded).where("id", "=", id).execute();
    },
  };
}

/** Escaped as in JSON, because a NUL or half a surrogate pair would be refused, or make two scopes one. */
function storable(name: string): string {
  return JSON.stringify(name).slice(1, -1);
}
