import { randomUUID } from "node:crypto";
import { join } from "node:path";
import {
  type CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  type QueryResult,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import AsyncDatabase from "libsql/promise";
import { repeat } from "../scheduling.js";
import { ThreadPool } from "../threads/thread-pool.js";
import type { Deferrable } from "./bulk-insert.js";
import type { Statement } from "./sqlite-connection.js";
import * as here from "./sqlite-connection.js";
import { StoreUnavailable } from "./store-unavailable.js";
import type { Tables } from "./tables.js";

/** Counted from when a write is asked for, so that those which queue behind a lock do not each wait in turn. */
const LOCK_WAIT_MS = 5000;
const CHECKPOINT_MS = 250;
/** Takes the write lock at once. A deferred transaction fails without waiting if another process writes meanwhile. */
const BEGIN = { sql: "begin immediate", parameters: [] };
const COMMIT = { sql: "commit", parameters: [] };
const ROLLBACK = { sql: "rollback", parameters: [] };
const NO_TRANSACTION = /^\s*(pragma|vacuum)\b/i;
const FAULT_OF_THE_STORE = /^SQLITE_(ABORT|BUSY|LOCKED|FULL|IOERR|CANTOPEN|READONLY|CORRUPT|NOTADB|NOMEM|PROTOCOL)/;

/** Runs sqlite-connection.ts, on this thread or another. */
type Runner = typeof here | ReturnType<typeof onThread>;

// Every store of a process shares these, and neither starts until it is used.
const THREADS = { reader: onThread(), writer: onThread() };

export function embeddedStorePath(dir: string): string {
  return join(dir, "data", "tiergate.db");
}

/**
 * Reads and writes have a connection and a thread each, so neither waits for the other and the event loop waits for
 * neither. With `isBlocking`, both run on the calling thread, which saves starting two.
 */
export function connectSqlite(path: string, { isBlocking = false } = {}): Kysely<Tables> {
  return new Kysely<Tables>({
    dialect: {
      createDriver: () => createDriver(path, isBlocking),
      createAdapter: () => new TransactionalAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  });
}

function onThread() {
  const module = new URL("./sqlite-connection.js", import.meta.url);
  const pool = new ThreadPool<typeof here>(module, { maxThreads: 1, tasksPerThread: Number.POSITIVE_INFINITY });
  return {
    execute: (batch: here.Batch) => pool.run("execute", batch),
    close: (connectionId: string) => pool.run("close", connectionId),
  };
}

function createDriver(path: string, isBlocking: boolean): Driver {
  const reader = new Channel(path, isBlocking ? here : THREADS.reader);
  const writer = new Channel(path, isBlocking ? here : THREADS.writer);
  let stopCheckpoints: (() => Promise<void>) | undefined;
  return {
    async init() {
      // Both threads start now, so that the first call does not wait for one.
      await Promise.all([reader.send([]), writer.send([])]);
      if (!isBlocking) stopCheckpoints = checkpointInBackground(path);
    },
    acquireConnection: async () => new Session(reader, writer),
    releaseConnection: async () => undefined,
    beginTransaction: (session: Session) => session.begin(),
    commitTransaction: (session: Session) => session.commit(),
    rollbackTransaction: (session: Session) => session.rollback(),
    async destroy() {
      await stopCheckpoints?.();
      const release = await writer.acquire();
      await Promise.all([reader.close(), writer.close()]).finally(release);
    },
  };
}

/** This thread's end of one connection. */
class Channel {
  readonly #connectionId = randomUUID();
  #lastTurn: Promise<void> | undefined;

  constructor(
    private readonly path: string,
    private readonly runner: Runner,
  ) {}

  /** Waits for those who asked earlier. Gives the function that lets the next one in. */
  async acquire(): Promise<() => void> {
    const previous = this.#lastTurn;
    let release = () => {};
    this.#lastTurn = new Promise((resolve) => {
      release = resolve;
    });
    await previous;
    return release;
  }

  async send(statements: Statement[], { continuesTransaction = false, waitMs = LOCK_WAIT_MS } = {}) {
    const batch = { connectionId: this.#connectionId, path: this.path, statements, continuesTransaction, waitMs };
    try {
      const result = await this.runner.execute(batch);
      result.rows.forEach(toBuffers);
      return result;
    } catch (error) {
      const { code = "", message } = error as NodeJS.ErrnoException;
      throw FAULT_OF_THE_STORE.test(code) || message.includes("no such table") ? new StoreUnavailable(error) : error;
    }
  }

  /** SQLite rolls back by itself when the disk is full. The error from a second rollback would hide that cause. */
  async rollBack(): Promise<void> {
    await this.send([ROLLBACK]).catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.runner.close(this.#connectionId);
  }
}

interface OpenTransaction {
  /** Statements whose results nobody needs. They travel with the next that has to be sent. */
  unsent: Statement[];
  hasBegun: boolean;
  release(): void;
}

/** One query, or one transaction. A transaction that reads nothing crosses to the writer's thread as one message. */
class Session implements DatabaseConnection {
  readonly #deadline = performance.now() + LOCK_WAIT_MS;
  #transaction: OpenTransaction | undefined;

  constructor(
    private readonly reader: Channel,
    private readonly writer: Channel,
  ) {}

  async executeQuery<Row>({ sql, parameters, isDeferrable }: CompiledQuery & Deferrable): Promise<QueryResult<Row>> {
    const statement = { sql, parameters };
    if (this.#transaction) {
      this.#transaction.unsent.push(statement);
      return (isDeferrable ? { rows: [] } : await this.#flush(this.#transaction)) as QueryResult<Row>;
    }
    if (/^\s*select\b/i.test(sql)) return (await this.reader.send([statement])) as QueryResult<Row>;
    return (await this.#writeAlone(statement)) as QueryResult<Row>;
  }

  streamQuery(): never {
    throw new Error("The embedded store does not stream rows.");
  }

  async begin(): Promise<void> {
    this.#transaction = { unsent: [BEGIN], hasBegun: false, release: await this.writer.acquire() };
  }

  /** If this fails, Kysely rolls back. */
  async commit(): Promise<void> {
    if (!this.#transaction) return;
    this.#transaction.unsent.push(COMMIT);
    await this.#flush(this.#transaction);
    this.#end();
  }

  async rollback(): Promise<void> {
    if (this.#transaction?.hasBegun) await this.writer.rollBack();
    this.#end();
  }

  /** Takes the lock first, so that it is never the statement itself that has to be tried again. */
  async #writeAlone(statement: Statement): Promise<QueryResult<unknown>> {
    const release = await this.writer.acquire();
    const statements = NO_TRANSACTION.test(statement.sql) ? [statement] : [BEGIN, statement, COMMIT];
    try {
      return await this.writer.send(statements, { waitMs: this.#deadline - performance.now() });
    } catch (error) {
      await this.writer.rollBack();
      throw error;
    } finally {
      release();
    }
  }

  #flush(transaction: OpenTransaction): Promise<QueryResult<unknown>> {
    const continuesTransaction = transaction.hasBegun;
    transaction.hasBegun = true;
    const waitMs = this.#deadline - performance.now();
    return this.writer.send(transaction.unsent.splice(0), { continuesTransaction, waitMs });
  }

  #end(): void {
    this.#transaction?.release();
    this.#transaction = undefined;
  }
}

/** Makes a migration all or nothing. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}

/** libsql gives a blob as an ArrayBuffer, where PostgreSQL gives a Buffer. */
function toBuffers(row: unknown): void {
  const columns = row as Record<string, unknown>;
  for (const name in columns) {
    const value = columns[name];
    if (value instanceof ArrayBuffer) columns[name] = Buffer.from(value);
  }
}

/**
 * Flushes the write-ahead log to disk from one of libsql's own threads, so that commits do not wait for the disk and a
 * power cut loses only the last moments. Gives a function that stops it.
 */
function checkpointInBackground(path: string): () => Promise<void> {
  let database: AsyncDatabase | undefined;
  const checkpoint = async () => {
    database ??= new AsyncDatabase(path, {});
    await database.exec("PRAGMA wal_checkpoint(PASSIVE)");
  };
  // Whatever makes a checkpoint fail will also make a commit fail, and is reported then.
  const stop = repeat(CHECKPOINT_MS, checkpoint, () => undefined);
  return async () => {
    await stop();
    database?.close();
  };
}
