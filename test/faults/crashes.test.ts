import { statSync } from "node:fs";
import { join } from "node:path";
import Database from "libsql";
import { expect, it } from "vitest";
import { CLI, serve, startProcess, whenListening } from "../support/cli.js";
import { chat, gatewayFolder, matrixFor, task, template } from "../support/gateway.js";
import { writeFiles } from "../support/temp-dir.js";
import { tempVendor } from "../support/temp-vendor.js";

/** Calls on eight connections until `isDone`, or until the gateway is gone. */
async function underLoad(call, isDone) {
  const work = async () => {
    while (
      !isDone() &&
      (await call().then(
        () => true,
        (error) => (error instanceof TypeError ? false : Promise.reject(error)),
      ))
    );
  };
  await Promise.all(Array.from({ length: 8 }, work));
}

async function loggedIds(gateway) {
  const ids = new Set();
  for (let cursor = ""; cursor !== null; ) {
    const page = (await gateway.get(`/llm/calls?limit=1000&cursor=${cursor}`)).body;
    for (const { id } of page.calls) ids.add(id);
    cursor = page.next_cursor;
  }
  return ids;
}

it("has every answered call in the log after being killed under load, three times", async () => {
  const dir = gatewayFolder({ models: matrixFor(await tempVendor()) });
  const answered = [];
  for (const killAt of [60, 170, 330]) {
    const gateway = await serve(dir);
    const call = async () => {
      const { id } =
        answered.length % 2 ? (await gateway.invoke(chat("hi"))).body : (await gateway.stream(chat("hi"))).last.data;
      if (answered.push(id) === killAt) gateway.kill("SIGKILL");
    };
    await underLoad(call, () => false);
  }
  const gateway = await serve(dir);
  const logged = await loggedIds(gateway);
  expect(answered.length).toBeGreaterThanOrEqual(330);
  expect(answered.filter((id) => !logged.has(id))).toEqual([]);
  expect((await gateway.get("/llm/usage")).body.total.calls).toBe(logged.size);
});

it("stops spending when the disk is full, and loses no answered call", async () => {
  const vendor = await tempVendor();
  const dir = gatewayFolder({ models: matrixFor(vendor) });
  // A limit on the size of files fails writes as a full disk does, and needs no privilege.
  const limited = [
    "-c",
    'trap "" XFSZ; ulimit -f 2000; exec "$@"',
    "sh",
    process.execPath,
    CLI,
    "serve",
    "--dir",
    dir,
    "--port",
    "0",
  ];
  const gateway = await whenListening(startProcess("/bin/sh", limited));
  // The limit is for each file. An open reader keeps the write-ahead log from making room by emptying into the other.
  const reader = new Database(join(dir, "data/tiergate.db"));
  reader.exec("begin; select count(*) from settings");
  const answered = [];
  let response;
  do {
    response = await gateway.invoke(chat("a long note. ".repeat(2000)));
    if (response.status === 200) answered.push(response.body.id);
  } while (response.status === 200 && answered.length < 500);

  expect(response.body.error).toMatchObject({
    code: "UNAVAILABLE",
    message: expect.stringContaining("cannot be written"),
  });
  expect(statSync(join(dir, "data/tiergate.db-wal")).size).toBeGreaterThan(900_000);
  for (let refused = 0; refused < 5; refused++) expect((await gateway.invoke(chat("hi"))).status).toBe(503);
  expect([vendor.requests.length, (await gateway.get("/readyz")).status]).toEqual([answered.length + 1, 503]);

  const { stdout } = await gateway.kill("SIGTERM");
  expect(stdout).toMatch(new RegExp(`${response.body.error.request_id}.*"cost_usd":0.00002.*Event not stored`));
  reader.exec("rollback");
  reader.close();
  const logged = await loggedIds(await serve(dir));
  expect([answered.length > 0, answered.filter((id) => !logged.has(id))]).toEqual([true, []]);
});

it("neither fails a call nor mixes two snapshots while reloading without pause", async () => {
  const vendor = await tempVendor();
  // Both tiers take their edition from one file, so only the gateway itself could make them differ.
  const files = {
    ...template("system", "prime_directives", "{{> edition}}", { version: "2.0" }),
    ...task("a_b", "{{> edition}} {{MEM}}"),
  };
  const dir = gatewayFolder({
    models: matrixFor(vendor),
    files: { ...files, "prompts/partials/edition.md": "Edition 0." },
  });
  const gateway = await serve(dir);
  await gateway.post("/llm/memory", { scope: "s", text: "Recall makes a call wait in mid-assembly." });
  let edition = 0;
  const editor = setInterval(
    () => writeFiles(dir, { "prompts/partials/edition.md": ++edition % 3 ? `Edition ${edition}.` : "{{#broken}}" }),
    130,
  );
  const snapshots = new Set();
  const call = async () => {
    const { status, body } = await gateway.invoke({ task_key: "a.b.v1", memory: { scope: "s", query: "recall" } });
    expect(status).toBe(200);
    snapshots.add(body.template_hash);
  };
  await underLoad(call, () => snapshots.size >= 8).finally(() => clearInterval(editor));

  expect(snapshots.size).toBeGreaterThanOrEqual(8);
  const editions = vendor.requests.map(({ body }) =>
    body.messages.map(({ content }) => /Edition \d+/.exec(content)?.[0]),
  );
  expect(editions.filter(([system, user]) => system !== user)).toEqual([]);
});
