import { sql } from "kysely";
import { expect, it } from "vitest";
import { recordRevocations } from "../../../src/gateway/auth/revocations.js";
import { copyStore } from "../../../src/platform/store/copy-store.js";
import { tiergate } from "../../support/cli.js";
import { chat, gatewayFolder, ROSTER_CALL, startGateway } from "../../support/gateway.js";
import { available, describeWith } from "../../support/services.js";
import { openForTest, tempDatabaseUrl } from "../../support/stores.js";
import { tempDir } from "../../support/temp-dir.js";

async function rowsOf({ db }, table) {
  const { rows } = await sql`select * from ${sql.table(table)}`.execute(db);
  return rows.map((row) => JSON.stringify(row)).sort();
}

describeWith({ PostgreSQL: available.PostgreSQL }, "store copy", () => {
  it("moves every row of every table, and a gateway carries on from them", async () => {
    const old = await startGateway();
    const keyed = { headers: { "idempotency-key": "k" } };
    const { id } = (await old.invoke(ROSTER_CALL, keyed)).body;
    await Promise.all(Array.from({ length: 120 }, (_, n) => old.invoke(chat(`nul \0 and Māori 🙂 ${n}`))));
    await old.post("/llm/memory", { scope: "house", text: "The hoist is slow." });
    await old.gateway.switches.disable("chat.general.v1", "ops");
    await recordRevocations(old.gateway.store.db, "gone", ["0".repeat(64)]);
    await old.gateway.store.db.insertInto("ended_sessions").values({ id: "a", expires_at: "2030" }).execute();
    await old.gateway.store.db.insertInto("heartbeats").values({ gateway: "g", time: "2030" }).execute();
    await old.gateway.store.db
      .insertInto("running_calls")
      .values({ call_id: "c", gateway: "g", record: "{}" })
      .execute();
    await old.stop();

    const env = { DATABASE_URL: await tempDatabaseUrl() };
    const { tables } = JSON.parse((await tiergate(["store", "copy", "--dir", old.dir, "--json"], { env })).stdout);
    expect(tables).toMatchObject({
      internalmonologue: 121,
      memory_snippets: 1,
      task_switches: 1,
      idempotency_keys: 1,
      revoked_keys: 1,
      ended_sessions: 1,
      running_calls: 1,
    });
    const [source, target] = [
      await openForTest({ dir: old.dir }),
      await openForTest({ databaseUrl: env.DATABASE_URL }),
    ];
    const names = (await source.db.introspection.getTables())
      .map(({ name }) => name)
      .filter((name) => !name.startsWith("tiergate_"));
    expect(Object.keys(tables).sort()).toEqual(names.sort());
    for (const table of names) expect(await rowsOf(target, table)).toEqual(await rowsOf(source, table));

    const moved = await startGateway({ env, dir: old.dir, vendor: old.vendor });
    expect((await moved.invoke(ROSTER_CALL, keyed)).body.id).toBe(id);
    expect((await moved.invoke(chat("hi"))).body.error.code).toBe("PROMPT_NOT_ACTIVE");
    await moved.gateway.switches.enable("chat.general.v1", "ops");
    const again = await tiergate(["store", "copy", "--dir", old.dir], { env });
    expect([again.code, again.stderr]).toEqual([
      1,
      expect.stringMatching(/already has rows in internalmonologue.*new database/),
    ]);
  });

  it("takes in a table that it has never heard of, and its numbering", async () => {
    const [source, target] = [
      await openForTest({ dir: tempDir() }),
      await openForTest({ databaseUrl: await tempDatabaseUrl() }),
    ];
    await sql`create table later (n integer primary key, flag boolean)`.execute(source.db);
    await sql`create table later (n bigint generated always as identity, flag boolean)`.execute(target.db);
    await sql`insert into later values (7, 1)`.execute(source.db);
    await copyStore(source, target);
    await sql`insert into later (flag) values (false)`.execute(target.db);
    expect(await rowsOf(target, "later")).toEqual(['{"n":7,"flag":true}', '{"n":8,"flag":false}']);
  });

  it("copies nothing if a gateway writes meanwhile", async () => {
    const { invoke, dir } = await startGateway();
    await invoke(chat("before"));
    const [source, target] = [await openForTest({ dir }), await openForTest({ databaseUrl: await tempDatabaseUrl() })];
    const obstacle = await target.db.startTransaction().execute();
    await sql`lock table settings`.execute(obstacle);
    const copying = copyStore(source, target).catch((error) => error.message);
    const blocked = sql`select 1 from pg_locks where not granted and relation = 'settings'::regclass`;
    await expect.poll(async () => (await blocked.execute(target.db)).rows).toHaveLength(1);
    await invoke(chat("during"));
    await obstacle.rollback().execute();
    expect(await copying).toMatch(/Stop the gateway first/);
    expect(await rowsOf(target, "internalmonologue")).toEqual([]);
  });
});

it("says what store copy lacks", async () => {
  const copy = (env) => tiergate(["store", "copy", "--dir", gatewayFolder()], { env });
  expect((await copy({})).stderr).toMatch(/Set DATABASE_URL/);
  expect((await copy({ DATABASE_URL: "postgres://127.0.0.1/unused" })).stderr).toMatch(/no embedded store/);
});
