import { sql } from "kysely";
import { expect, it } from "vitest";
import { openStore } from "../../../src/platform/store/store.js";
import { available, describeWith } from "../../support/services.js";
import { describeEachStore, tempDatabaseUrl } from "../../support/stores.js";
import { tempDir } from "../../support/temp-dir.js";

describeEachStore("a store", ({ open }) => {
  it("gives bytes back as bytes", async () => {
    const { db } = await open();
    const row = { id: "1", module: "m", scope: "s", text: '"t"', embedder: "e", created_at: "now" };
    await db
      .insertInto("memory_snippets")
      .values({ ...row, vector: Buffer.from([0, 255, 7]) })
      .execute();
    const { vector } = await db.selectFrom("memory_snippets").select("vector").executeTakeFirstOrThrow();
    expect([...vector]).toEqual([0, 255, 7]);
  });

  it("rolls a failed transaction back, and runs the same statement afterwards", async () => {
    const { db } = await open();
    const insert = (on, name) => on.insertInto("settings").values({ name, value: "v" }).returning("name").execute();
    const twice = db.transaction().execute(async (transaction) => {
      await insert(transaction, "a");
      await insert(transaction, "a");
    });
    await expect(twice).rejects.toThrow(/unique/i);
    await insert(db, "b");
    expect(await db.selectFrom("settings").select("name").execute()).toEqual([{ name: "b" }]);
  });
});

it("refuses a store that a newer release wrote", async () => {
  const dir = tempDir();
  const { db } = await openStore({ dir });
  await sql`insert into tiergate_migrations values ('999-later', '2999-01-01T00:00:00.000Z')`.execute(db);
  await db.destroy();
  await expect(openStore({ dir })).rejects.toThrow(/newer release/);
});

it("names a file that is not a store", async () => {
  const dir = tempDir({ "data/tiergate.db": "not a database, but long enough to have a header" });
  await expect(openStore({ dir })).rejects.toThrow(/Cannot open the embedded store.*not a database/);
});

describeWith({ PostgreSQL: available.PostgreSQL }, "migrations", () => {
  it("are safe when six gateways start at once", async () => {
    const databaseUrl = await tempDatabaseUrl();
    const stores = await Promise.all(Array.from({ length: 6 }, () => openStore({ databaseUrl })));
    for (const { db } of stores) {
      expect(await db.selectFrom("internalmonologue").selectAll().execute()).toEqual([]);
      await db.destroy();
    }
  });
});
