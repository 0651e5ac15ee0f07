import { mkdirSync } from "node:fs";
import { join } from "node:path";
import {
  CompiledQuery,
  type DatabaseConnection,
  Kysely,
  SqliteAdapter,
  type SqliteDatabase,
  SqliteDriver,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type SqliteStatement,
} from "kysely";
import Database from "libsql";
import AsyncDatabase from "libsql/promise";
import { LRUCache } from "lru-cache";
import { repeat } from "../scheduling.js";
import { StoreUnavailable } from "./store-unavailable.js";
import type { Tables } from "./tables.js";

const BEGIN = CompiledQuery.raw("begin immediate");
const FAULT_OF_THE_STORE = /^SQLITE_(BUSY|LOCKED|FULL|IOERR|CANTOPEN|READONLY|CORRUPT|NOTADB|NOMEM|PROTOCOL)/;

export function embeddedStorePath(dir: string): string {
  return join(dir, "data", "tiergate.db");
}

export function openSqlite(dir: string): Kysely<Tables> {
  mkdirSync(join(dir, "data"), { recursive: true, mode: 0o700 });
  const database = new Database(embeddedStorePath(dir));
  // NORMAL hands each commit to the operating system, which outlives a killed process, and syncs at checkpoints.
  // secure_delete overwrites what is deleted, so that a forgotten snippet does not linger in the file.
  // This connection's own checkpoint is for a load so steady that those in the background never catch up.
  database.exec(`PRAGMA busy_timeout = 2000; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
    PRAGMA secure_delete = ON; PRAGMA wal_autocheckpoint = 8000`);
  return new Kysely<Tables>({
    dialect: {
      createDriver: () =>
        new EmbeddedDriver(withStatementCache(database), checkpointInBackground(embeddedStorePath(dir))),
      createAdapter: () => new TransactionalAdapter(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: (db) => new SqliteIntrospector(db),
    },
  });
}

class EmbeddedDriver extends SqliteDriver {
  constructor(
    database: SqliteDatabase,
    private readonly stopCheckpoints: () => Promise<void>,
  ) {
    super({ database });
  }

  override async destroy(): Promise<void> {
    await this.stopCheckpoints();
    await super.destroy();
  }

  /** Takes the write lock at once. A deferred transaction fails without waiting if a command writes meanwhile. */
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(BEGIN);
  }

  /** SQLite rolls back by itself when the disk is full. The error from a second rollback would hide that cause. */
  override async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    await super.rollbackTransaction(connection).catch(() => undefined);
  }
}

/** Makes a migration all or nothing. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}

/** Preparing costs more than most statements here, and libsql frees a statement only on garbage collection. */
function withStatementCache(database: Database.Database): SqliteDatabase {
  const statements = new LRUCache<string, SqliteStatement>({ max: 200 });
  const prepare = (sql: string): SqliteStatement => {
    const orForget = <T>(run: () => T): T => {
      try {
        return run();
      } catch (error) {
        // libsql leaves a failed statement in mid-step, where it ignores its next parameters.
        statements.delete(sql);
        throw classifyErrors(error);
      }
    };
    const statement = orForget(() => database.prepare(sql));
    const all = (parameters: readonly unknown[]) => orForget(() => statement.all(parameters).map(withByteArrays));
    return {
      reader: statement.columns().length > 0,
      all,
      run: (parameters) => orForget(() => statement.run(parameters)),
      iterate: (parameters) => all(parameters).values(),
    };
  };
  return {
    close: () => database.close(),
    prepare(sql) {
      let statement = statements.get(sql);
      if (!statement) {
        statement = prepare(sql);
        statements.set(sql, statement);
      }
      return statement;
    },
  };
}

function classifyErrors(error: unknown): unknown {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return FAULT_OF_THE_STORE.test(code) || message.includes("no such table") ? new StoreUnavailable(error) : error;
}

/** libsql gives a blob as an ArrayBuffer, where PostgreSQL gives a Buffer. */
function withByteArrays(row: unknown): unknown {
  const columns = row as Record<string, unknown>;
  for (const name in columns) {
    const value = columns[name];
    if (value instanceof ArrayBuffer) columns[name] = Buffer.from(value);
  }
  return columns;
}

const CHECKPOINT_MS = 250;

/**
 * Flushes the embedded store's write-ahead log to disk from another thread, so that calls do not wait for the disk and
 * a power cut loses only the last moments. Gives a function that stops it.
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
