import { join } from "node:path";
import { sql } from "kysely";
import Database from "libsql";
import { expect, it, onTestFinished } from "vitest";
import { tiergate } from "../../support/cli.js";
import { chat, key, startGateway } from "../../support/gateway.js";
import { openForTest } from "../../support/stores.js";
import { tempDir } from "../../support/temp-dir.js";

/** Takes the write lock on the event loop's own thread, so a store that blocked the loop could never get it back. */
function holdWriteLock(dir) {
  const database = new Database(join(dir, "data/tiergate.db"));
  database.exec("pragma busy_timeout = 5000; begin immediate");
  onTestFinished(() => void database.close());
  return () => database.exec("rollback");
}

const setting = (on, name) => on.insertInto("settings").values({ name, value: "v" }).execute();

it("serves reads and commands while the write lock is held, and answers the waiting calls on its release", async () => {
  const { invoke, get, calls, vendor, dir } = await startGateway();
  await invoke(chat("before"));
  const release = holdWriteLock(dir);
  let answered = 0;
  const waiting = Array.from({ length: 20 }, () => invoke(chat("during")).finally(() => answered++));
  await expect.poll(() => vendor.requests.length).toBe(21);

  for (const path of ["/healthz", "/llm/usage", "/llm/tasks"]) expect((await get(path)).status).toBe(200);
  expect([(await calls()).length, answered]).toEqual([1, 0]);
  release();
  expect((await Promise.all(waiting)).map(({ status }) => status)).toEqual(Array(20).fill(200));
  expect(await calls("?status=ok")).toHaveLength(21);

  holdWriteLock(dir);
  expect(JSON.parse((await tiergate(["usage", "--json", "--dir", dir])).stdout).total.calls).toBe(21);
});

it("refuses calls when the lock outlasts their wait, then logs every one of them and serves again", async () => {
  const keys = [key("free", ["admin"]), key("capped", ["module"], { budget: { usd: 5, per: "day" } })];
  const { as, dir } = await startGateway({ config: { keys } });
  const [free, capped] = [as("free"), as("capped")];
  const release = holdWriteLock(dir);
  const refused = await Promise.all([
    free.invoke(chat("reaches the vendor")),
    free.invoke(chat("waits for its key"), { headers: { "idempotency-key": "k" } }),
    capped.invoke(chat("waits for its budget")),
  ]);
  for (let round = 0; round < 12; round++) {
    refused.push(...(await Promise.all(Array.from({ length: 50 }, () => free.invoke(chat("refused"))))));
  }
  expect(new Set(refused.map(({ status }) => status))).toEqual(new Set([503]));
  expect([(await free.get("/healthz")).status, (await free.get("/readyz")).status]).toEqual([200, 503]);

  release();
  await expect.poll(async () => (await free.get("/readyz")).status).toBe(200);
  expect((await capped.invoke(chat("after"))).status).toBe(200);
  await expect
    .poll(async () => (await free.calls("?limit=1000")).flatMap(({ id, error_code }) => (error_code ? id : [])).sort())
    .toEqual(refused.map(({ body }) => body.error.request_id).sort());
});

it("commits while a long read is running", async () => {
  const { db } = await openForTest({ dir: tempDir() });
  const ended = [];
  const slow = sql`select count(*) from (with recursive n(i) as (select 1 union all select i + 1 from n limit 5000000) select i from n)`;
  await Promise.all([
    slow.execute(db).then(() => ended.push("read")),
    setting(db, "a").then(() => ended.push("write")),
  ]);
  expect(ended).toEqual(["write", "read"]);
});

it("keeps other queries out of an open transaction", async () => {
  const { db } = await openForTest({ dir: tempDir() });
  const names = async () => (await db.selectFrom("settings").select("name").execute()).map(({ name }) => name);
  const transaction = await db.startTransaction().execute();
  await setting(transaction, "inside");
  const outside = setting(db, "outside");
  expect(await names()).toEqual([]);
  await transaction.rollback().execute();
  await outside;
  expect(await names()).toEqual(["outside"]);
});

it("commits nothing more of a transaction that SQLite has rolled back", async () => {
  const { db } = await openForTest({ dir: tempDir() });
  const broken = db.transaction().execute(async (transaction) => {
    await setting(transaction, "a");
    await sql`insert or rollback into settings values ('a', 'v')`.execute(transaction).catch(() => undefined);
    await setting(transaction, "b");
  });
  await expect(broken).rejects.toThrow(/store is not available/);
  expect(await db.selectFrom("settings").selectAll().execute()).toEqual([]);
});
