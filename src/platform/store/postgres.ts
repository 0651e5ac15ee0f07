import { Kysely, PostgresDialect, type PostgresPoolClient } from "kysely";
import pg from "pg";
import { StoreUnavailable } from "./store-unavailable.js";
import type { Tables } from "./tables.js";

const QUERY_MS = 5000;
/** Server-side timeouts. The second frees the locks of a gateway that froze during a transaction. */
const SESSION_LIMITS = `set statement_timeout = ${QUERY_MS}; set idle_in_transaction_session_timeout = ${3 * QUERY_MS}`;
/**
 * SQLSTATE classes that blame the query: bad data, constraints, bad SQL and triggers. A missing table or privilege does
 * not.
 */
const QUERY_ERROR_CODES = /^(2[123]|0A|P0|42(?!P01|501))/;

/** Queries time out, so that a frozen server fails like a dead one. Migrations and copies turn that off. */
export function connectPostgres(url: string, { hasNoTimeout = false } = {}): Kysely<Tables> {
  if (!/^postgres(ql)?:\/\//.test(url)) throw new Error("it must begin with postgres://.");
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const pool = new pg.Pool({
    connectionString: url,
    types,
    max: 10,
    keepAlive: true,
    allowExitOnIdle: true,
    connectionTimeoutMillis: hasNoTimeout ? 10_000 : 3000,
    query_timeout: hasNoTimeout ? undefined : QUERY_MS,
    onConnect: hasNoTimeout ? undefined : (client) => client.query(SESSION_LIMITS),
  });
  // A lost connection also fails its query, where it is handled. Without a listener, this event would end the process.
  pool.on("error", () => undefined);
  pool.on("connect", (client) => client.on("error", () => undefined));
  const connect = () => pool.connect().then(discardOnFailure, (error) => Promise.reject(new StoreUnavailable(error)));
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }) });
}

/**
 * Discards a connection after a failure. A `begin` that timed out may still run, and the next user's work would never
 * commit.
 */
function discardOnFailure(client: pg.PoolClient): PostgresPoolClient {
  let loss: StoreUnavailable | undefined;
  const query = async (text: string, parameters: unknown[]) => {
    if (loss) throw loss;
    try {
      return await client.query(text, parameters);
    } catch (error) {
      if (error instanceof pg.DatabaseError && QUERY_ERROR_CODES.test(error.code ?? "")) throw error;
      loss = new StoreUnavailable(error);
      throw loss;
    }
  };
  const release = (discard?: boolean) => client.release(discard || Boolean(loss));
  // Kysely's other form of `query` is for cursors, which are not used.
  return { query, release } as unknown as PostgresPoolClient;
}
