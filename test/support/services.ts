import { userInfo } from "node:os";
import { describe, it } from "vitest";

export const POSTGRES_URL =
  process.env.TEST_DATABASE_URL ?? `postgres://${userInfo().username}@127.0.0.1:5432/postgres`;

async function postgresAnswers() {
  const { default: pg } = await import("pg");
  const client = new pg.Client({ connectionString: POSTGRES_URL, connectionTimeoutMillis: 5000 });
  return client.connect().then(
    () => client.end().then(() => true),
    () => false,
  );
}

export const available = { PostgreSQL: await postgresAnswers() };

/** Runs the suite when all that it needs (`{ PostgreSQL: true }`) is there. Otherwise it skips, or in CI fails. */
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
