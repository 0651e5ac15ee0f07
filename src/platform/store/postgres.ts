import { Kysely, PostgresDialect, type PostgresPoolClient } from "kysely";
import pg from "pg";
import { StoreUnavailable } from "./store-unavailable.js";
import type { Tables } from "./tables.js";

const QUERY_MS = 5000;
/** The server's own limits. The second frees the locks of a gateway that froze in mid-transaction. */
const SESSION_LIMITS = `set statement_timeout = ${QUERY_MS}; set idle_in_transaction_session_timeout = ${3 * QUERY_MS}`;
/** SQLSTATE classes of bad data, broken constraints, bad SQL and triggers, but not of a missing table or right. */
const FAULT_OF_THE_QUERY = /^(2[123]|0A|P0|42(?!P01|501))/;

/** A query has a few seconds, so that a frozen server fails like a dead one. Patience is for migrating and copying. */
export function connectPostgres(url: string, { isPatient = false } = {}): Kysely<Tables> {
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
    connectionTimeoutMillis: isPatient ? 10_000 : 3000,
    query_timeout: isPatient ? undefined : QUERY_MS,
    onConnect: isPatient ? undefined : (client) => client.query(SESSION_LIMITS),
  });
  // A lost connection also fails its query, which is where it is handled. Unheard, the event would end the process.
  pool.on("error", () => undefined);
  pool.on("connect", (client) => client.on("error", () => undefined));
  const connect = () => pool.connect().then(discardedWhenLost, (error) => Promise.reject(new StoreUnavailable(error)));
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }) });
}

/** A query that timed out may yet run. Were it `begin`, the connection's next user would never be committed. */
function discardedWhenLost(client: pg.PoolClient): PostgresPoolClient {
  let loss: StoreUnavailable | undefined;
  const query = async (text: string, parameters: unknown[]) => {
    if (loss) throw loss;
    try {
      return await client.query(text, parameters);
    } catch (error) {
      if (error instanceof pg.DatabaseError && FAULT_OF_THE_QUERY.test(error.code ?? "")) throw error;
      loss = new StoreUnavailable(error);
      throw loss;
    }
  };
  const release = (discard?: boolean) => client.release(discard || Boolean(loss));
  // Kysely's other form of `query` is for cursors, which are not used.
  return { query, release } as unknown as PostgresPoolClient;
}
