import { CompiledQuery, type Kysely } from "kysely";
import type { Tables } from "./tables.js";

const MAX_ROWS = 32;

/** Marks a statement whose result nobody reads. In a transaction it may be sent, and so fail, as late as the commit. */
export interface Deferrable {
  isDeferrable?: boolean;
}

export type BulkInsert<Row> = (db: Kysely<Tables>, rows: readonly Row[]) => Promise<Partial<Row>[]>;

/**
 * An insert for the path of every call, where building the SQL would cost more than running it. Its text is kept
 * for each number of rows. `suffix` is the rest of the statement, such as its `on conflict` clause.
 */
export function bulkInsert<Table extends keyof Tables>(
  dialect: "sqlite" | "postgres",
  table: Table,
  columns: readonly (keyof Tables[Table] & string)[],
  suffix: string,
): BulkInsert<Tables[Table]> {
  const statements: CompiledQuery[] = [];
  const isDeferrable = !suffix.includes("returning");
  const write = (rowCount: number) => {
    let position = 0;
    const row = () => `(${columns.map(() => (dialect === "postgres" ? `$${++position}` : "?")).join(",")})`;
    return `insert into ${table} (${columns.join(",")}) values ${Array.from({ length: rowCount }, row).join(",")} ${suffix}`;
  };
  return async (db, rows) => {
    const returned: Partial<Tables[Table]>[] = [];
    for (let start = 0; start < rows.length; start += MAX_ROWS) {
      const page = rows.slice(start, start + MAX_ROWS);
      const parameters: unknown[] = [];
      for (const row of page) for (const column of columns) parameters.push(row[column]);
      const compiled = statements[page.length] ?? CompiledQuery.raw(write(page.length));
      statements[page.length] = compiled;
      const statement = {
        sql: compiled.sql,
        query: compiled.query,
        queryId: compiled.queryId,
        parameters,
        isDeferrable,
      };
      returned.push(...(await db.executeQuery<Partial<Tables[Table]>>(statement)).rows);
    }
    return returned;
  };
}

/** The `on conflict` clause that adds a row's amounts to those already there. */
export function addOnConflict(table: keyof Tables, keys: readonly string[], amounts: readonly string[]): string {
  const sums = amounts.map((column) => `${column} = ${table}.${column} + excluded.${column}`);
  return `on conflict (${keys.join(",")}) do update set ${sums.join(", ")}`;
}

/** Gateways that lock rows in the same order cannot deadlock. */
export function inKeyOrder<Row>(rows: ReadonlyMap<string, Row>): Row[] {
  return [...rows].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
}
