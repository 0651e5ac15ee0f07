import { setTimeout as sleep } from "node:timers/promises";
import type { QueryResult } from "kysely";
import Database from "libsql";
import { LRUCache } from "lru-cache";

// The part of the embedded store that touches the file. A gateway runs it on worker threads; see sqlite.ts.

const LONGEST_PAUSE_MS = 25;
// NORMAL hands each commit to the operating system, which outlives a killed process, and syncs at checkpoints.
// secure_delete overwrites what is deleted, so that a forgotten snippet does not linger in the file.
// A connection's own checkpoint is for a load so steady that those in the background never catch up.
const SETTINGS = `PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON;
  PRAGMA wal_autocheckpoint = 8000`;

export interface Statement {
  sql: string;
  parameters: readonly unknown[];
}

export interface Batch {
  /** Names a connection to `path`, which is opened on first use. */
  connectionId: string;
  path: string;
  statements: readonly Statement[];
  /** An earlier batch began a transaction, and these statements belong to it. */
  continuesTransaction: boolean;
  /** How long to wait for a lock that another connection holds. */
  waitMs: number;
}

interface Connection {
  database: Database.Database;
  /** Preparing costs more than most statements here, and libsql frees a statement only on garbage collection. */
  prepared: LRUCache<string, { statement: Database.Statement<unknown[]>; givesRows: boolean }>;
}

const connections = new Map<string, Connection>();

/** Runs the statements in order, up to the first that fails. Gives the result of the last that has one. */
export async function execute(batch: Batch): Promise<QueryResult<unknown>> {
  const { connectionId, path, statements, continuesTransaction, waitMs } = batch;
  // Without this, a statement that outlived its transaction or its thread would be committed by itself.
  if (continuesTransaction && !connections.get(connectionId)?.database.inTransaction) {
    throw Object.assign(new Error("the transaction was rolled back"), { code: "SQLITE_ABORT" });
  }
  const deadline = performance.now() + waitMs;
  let result: QueryResult<unknown> = { rows: [] };
  // SQLite's own busy_timeout would hold up the whole thread, and with it every other connection.
  for (let done = 0, pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      const connection = connections.get(connectionId) ?? open(connectionId, path);
      for (const statement of statements.slice(done)) {
        result = run(connection, statement) ?? result;
        done++;
      }
      return result;
    } catch (error) {
      const isLocked = (error as NodeJS.ErrnoException).code?.startsWith("SQLITE_BUSY");
      if (!isLocked || performance.now() >= deadline) throw error;
      await sleep(pause);
    }
  }
}

export function close(connectionId: string): void {
  connections.get(connectionId)?.database.close();
  connections.delete(connectionId);
}

function open(connectionId: string, path: string): Connection {
  const database = new Database(path);
  try {
    database.exec(SETTINGS);
  } catch (error) {
    database.close();
    throw error;
  }
  const connection: Connection = { database, prepared: new LRUCache({ max: 200 }) };
  connections.set(connectionId, connection);
  return connection;
}

function run({ database, prepared }: Connection, { sql, parameters }: Statement): QueryResult<unknown> | undefined {
  // These may be tried again and again, and a failed statement that is prepared would hold up the next commit.
  if (/^(begin|commit|rollback)\b/.test(sql)) {
    database.exec(sql);
    return undefined;
  }
  let entry = prepared.get(sql);
  if (!entry) {
    const statement = database.prepare(sql);
    entry = { statement, givesRows: statement.columns().length > 0 };
    prepared.set(sql, entry);
  }
  try {
    if (entry.givesRows) return { rows: entry.statement.all(parameters) };
    return { rows: [], numAffectedRows: BigInt(entry.statement.run(parameters).changes) };
  } catch (error) {
    // libsql leaves a failed statement in mid-step, where it ignores its next parameters.
    prepared.delete(sql);
    throw error;
  }
}
