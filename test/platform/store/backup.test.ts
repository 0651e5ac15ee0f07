import { cpSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import Database from "libsql";
import { expect, it } from "vitest";
import { serve, tiergate } from "../../support/cli.js";
import { chat, gatewayFolder, matrixFor, startGateway } from "../../support/gateway.js";
import { tempDir } from "../../support/temp-dir.js";

const backup = (dir, file, options = {}) => tiergate(["store", "backup", file, "--dir", dir, "--json"], options);

it("copies the store of a busy gateway, and another gateway starts from the copy", async () => {
  const { invoke, post, dir, vendor } = await startGateway();
  await post("/llm/memory", { scope: "house", text: "The hoist is slow." });
  const { id } = (await invoke(chat("before"))).body;
  const restored = gatewayFolder({ models: matrixFor(vendor) });
  mkdirSync(join(restored, "data"));
  const file = join(restored, "data/tiergate.db");

  let result;
  const statuses = new Set();
  const backingUp = backup(dir, file).then((outcome) => {
    result = outcome;
  });
  while (!result) statuses.add((await invoke(chat("during"))).status);
  await backingUp;
  expect([...statuses]).toEqual([200]);
  expect(JSON.parse(result.stdout)).toEqual({ file, bytes: statSync(file).size });
  expect([readdirSync(join(restored, "data")), statSync(file).mode & 0o777]).toEqual([["tiergate.db"], 0o600]);

  const copy = await serve(restored);
  expect((await copy.get(`/llm/calls/${id}`)).body.status).toBe("ok");
  expect((await copy.get("/llm/usage")).body.total.calls).toBe((await copy.calls("?limit=1000")).length);
  const recall = { task_key: "shift.note_summary.v1", payload: { SHIFT_NOTE: "hoist" }, memory: { scope: "house" } };
  expect((await copy.invoke(recall)).status).toBe(200);
  expect(JSON.stringify(vendor.requests.at(-1).body)).toContain("The hoist is slow.");
});

it("needs no write lock, and migrates neither an older store nor its copy", async () => {
  const dir = tempDir();
  cpSync("test/fixtures/stores/0.1.0", dir, { recursive: true });
  const store = new Database(join(dir, "data/tiergate.db"));
  store.exec("pragma journal_mode = wal; begin immediate");
  expect((await backup(dir, "it's a copy.db", { cwd: dir })).code).toBe(0);
  store.exec("rollback");
  for (const database of [store, new Database(join(dir, "it's a copy.db"))]) {
    expect(database.prepare("select name from tiergate_migrations").all()).toHaveLength(4);
    database.close();
  }
});

it("says why it cannot back up, and leaves nothing behind", async () => {
  const dir = tempDir({ "data/tiergate.db": "not a database, but long enough to have a header", "old.db": "kept" });
  const refusal = async (...args) => {
    const { code, stderr } = await backup(...args);
    return code === 1 && stderr;
  };
  expect(await refusal(dir, join(dir, "old.db"))).toMatch(/already exists/);
  expect(await refusal(dir, join(dir, "missing/new.db"))).toMatch(/no folder .*missing/);
  expect(await refusal(dir, join(dir, "new.db"))).toMatch(/No backup was written.*not a database/);
  expect(await refusal(tempDir(), join(dir, "new.db"))).toMatch(/no embedded store/);
  const env = { DATABASE_URL: "postgres://127.0.0.1/unused" };
  expect(await refusal(dir, join(dir, "new.db"), { env })).toMatch(/pg_dump/);
  expect([readdirSync(dir), readFileSync(join(dir, "old.db"), "utf8")]).toEqual([["data", "old.db"], "kept"]);
});
