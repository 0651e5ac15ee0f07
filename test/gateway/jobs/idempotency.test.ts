import { expect, it } from "vitest";
import { deleteExpiredKeys } from "../../../src/gateway/jobs/idempotency.js";
import { gate } from "../../support/async.js";
import { chat, key, ROSTER_CALL, startGateway } from "../../support/gateway.js";
import { describeEachSetUp } from "../../support/private-servers.js";
import { keyed } from "./support.js";

const rowsOf = ({ store }) => store.db.selectFrom("idempotency_keys").selectAll().execute();

describeEachSetUp("Idempotency-Key on a call", ({ env }) => {
  it("gives the first answer again, also after a restart, and stores nothing readable", async () => {
    const options = { env: await env() };
    const first = await startGateway(options);
    first.vendor.always("Move [PERSON_1].");
    const answer = await first.invoke(chat("Where is Aroha Ngata?"), keyed("for-aroha"));
    expect([answer.body.text, answer.headers.get("idempotent-replayed")]).toEqual(["Move Aroha Ngata.", null]);
    const [row] = await rowsOf(first.gateway);
    expect(JSON.stringify(row) + Buffer.from(row.answer, "base64url")).not.toMatch(/aroha/i);
    await first.stop();

    const second = await startGateway({ ...options, dir: first.dir, vendor: first.vendor });
    const reordered = { payload: { MESSAGE: "Where is Aroha Ngata?" }, task_key: "chat.general.v1" };
    const again = await second.invoke(reordered, keyed("for-aroha"));
    expect([again.body, again.headers.get("idempotent-replayed")]).toEqual([answer.body, "true"]);
    expect([first.vendor.requests.length, (await second.calls()).length]).toEqual([1, 1]);
  });

  it("is private to a module, and refuses a different body", async () => {
    const { as, vendor } = await startGateway({ env: await env(), config: { keys: [key("a"), key("b")] } });
    await as("a").invoke(chat("one"), keyed("k"));
    const reused = await as("a").invoke(chat("two"), keyed("k"));
    expect([reused.status, reused.body.error.code]).toEqual([409, "CONFLICT"]);
    expect((await as("b").invoke(chat("one"), keyed("k"))).headers.get("idempotent-replayed")).toBeNull();
    expect(vendor.requests).toHaveLength(2);
    expect(await as("a").calls()).toMatchObject([{ error_code: "CONFLICT" }, { status: "ok" }]);
  });

  it("asks the vendor once for repeats that overlap, though the first caller has left", async () => {
    const { invoke, vendor } = await startGateway({ env: await env() });
    const { hold, open } = gate();
    vendor.always({ hold });
    const leaving = new AbortController();
    const first = invoke(chat("hi"), keyed("k", { signal: leaving.signal })).catch(() => undefined);
    await expect.poll(() => vendor.requests.length).toBe(1);
    leaving.abort();
    await first;
    const repeats = Array.from({ length: 8 }, () => invoke(chat("hi"), keyed("k")));
    expect((await invoke(chat("other"), keyed("k"))).status).toBe(409);
    open();
    expect(new Set((await Promise.all(repeats)).map(({ status, body }) => `${status} ${body.id}`)).size).toBe(1);
    expect(vendor.requests).toHaveLength(1);
  });

  it("frees the key after a failure, and when its time is up", async () => {
    const { invoke, vendor, gateway } = await startGateway({ env: await env() });
    const expire = () => gateway.store.db.updateTable("idempotency_keys").set({ expires_at: "2000" }).execute();
    vendor.reply({ status: 400 });
    expect((await invoke(chat("hi"), keyed("k"))).status).toBe(502);
    expect((await invoke(chat("hi"), keyed("k"))).status).toBe(200);
    await expire();
    expect((await invoke(chat("another"), keyed("k"))).status).toBe(200);
    await deleteExpiredKeys(gateway.store);
    expect(await rowsOf(gateway)).toHaveLength(1);
    await expire();
    await deleteExpiredKeys(gateway.store);
    expect(await rowsOf(gateway)).toEqual([]);
  });
});

it("replays a stream as one piece", async () => {
  const { invoke, vendor } = await startGateway();
  vendor.reply({ chunks: ["One ", "two."] });
  await invoke(chat("hi", { stream: true }), keyed("k"));
  const { text } = await invoke(chat("hi", { stream: true }), keyed("k"));
  expect(text).toMatch(/^event: delta\ndata: {"text":"One two."}\n\nevent: done\n/);
});

it("refuses a key that is empty or too long", async () => {
  const { invoke } = await startGateway();
  for (const value of ["", "k".repeat(256)])
    expect((await invoke(ROSTER_CALL, keyed(value))).body.error.message).toMatch(/1 to 255 characters/);
});

it("cancels and records a call whose caller has left when the gateway stops", async () => {
  const first = await startGateway();
  first.vendor.reply({ fault: "hang" });
  const leaving = new AbortController();
  const call = first.invoke(chat("hi"), keyed("k", { signal: leaving.signal })).catch(() => undefined);
  await expect.poll(() => first.vendor.requests.length).toBe(1);
  leaving.abort();
  await call;
  await first.stop();
  const second = await startGateway({ dir: first.dir, vendor: first.vendor });
  expect([await second.calls(), await rowsOf(second.gateway)]).toMatchObject([[{ status: "cancelled" }], []]);
});
