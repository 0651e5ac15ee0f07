import { connect } from "node:net";
import { userInfo } from "node:os";
import { describe, it } from "vitest";

export const POSTGRES_URL =
  process.env.TEST_DATABASE_URL ?? `postgres://${userInfo().username}@127.0.0.1:5432/postgres`;
export const REDIS_URL = process.env.TEST_REDIS_URL ?? "redis://127.0.0.1:6379";

async function postgresAnswers() {
  const { default: pg } = await import("pg");
  const client = new pg.Client({ connectionString: POSTGRES_URL, connectionTimeoutMillis: 5000 });
  return client.connect().then(
    () => client.end().then(() => true),
    () => false,
  );
}

function redisAnswers() {
  const { hostname, port } = new URL(REDIS_URL);
  return new Promise((resolve) => {
    const socket = connect(Number(port || 6379), hostname, () => socket.end(() => resolve(true)));
    socket.on("error", () => resolve(false));
  });
}

export const available = { PostgreSQL: await postgresAnswers(), Redis: await redisAnswers() };

/** Runs the suite when all that it needs (`{ Redis: true }`) is there. Otherwise it skips, or in CI fails. */
export function describeWith(needs, name, suite) {
  const missing = Object.keys(needs).filter((need) => !needs[need]);
  if (missing.length === 0) return describe(name, suite);
  const reason = `${name}: needs ${missing.join(" and ")}`;
  if (process.env.CI) {
    return it(reason, () => {
      throw new Error(`${reason}, and CI may skip nothing`);
    });
  }
  process.stderr.write(`Skipped ${reason}\n`);
  return it.skip(reason, () => undefined);
}
