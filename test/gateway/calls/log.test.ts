import { sql } from "kysely";
import { expect, it } from "vitest";
import { chat, ROSTER_CALL, startGateway, task } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { writeFiles } from "../../support/temp-dir.js";

describeEachStore("the call log", ({ env }) => {
  it("has each call by the time it is answered, and pages and filters them", async () => {
    const { invoke, get, calls } = await startGateway({ env: await env() });
    const ids = await Promise.all(
      Array.from({ length: 25 }, async (_, n) => {
        const { id } = (await invoke(n % 5 === 0 ? ROSTER_CALL : chat(`nul \0 and half \ud800 ${n}`))).body;
        expect((await get(`/llm/calls/${id}`)).status).toBe(200);
        return id;
      }),
    );
    const first = (await get("/llm/calls?limit=20")).body;
    const second = (await get(`/llm/calls?limit=20&cursor=${first.next_cursor}`)).body;
    expect([...first.calls, ...second.calls].map(({ id }) => id)).toEqual(ids.sort().reverse());
    expect(second.next_cursor).toBeNull();

    expect(await calls("?task_key=roster.auto_rebalance.v1&status=ok&model=fake-mini")).toHaveLength(5);
    expect(await calls(`?from=${second.calls.at(-1).time}&to=${first.calls[0].time}`)).toHaveLength(25);
    expect(await calls("?to=2020-01-01")).toEqual([]);
    expect(await calls("?module=' or '1'='1")).toEqual([]);
    for (const query of ["limit=1001", "from=yesterday", "status=fine", "module=%00"])
      expect((await get(`/llm/calls?${query}`)).status).toBe(400);
  });

  it("shows the prompt as it was sent after the template has changed, storing its wording once", async () => {
    const wording = "A sentence of the template that is long enough to be shared between calls: ";
    const { invoke, get, sent, dir, gateway } = await startGateway({
      env: await env(),
      files: task("a_b", `${wording}{{A}}`),
    });
    await invoke({ task_key: "a.b.v1", payload: { A: "first" } });
    const { id } = (await invoke({ task_key: "a.b.v1", payload: { A: "jo@example.org" } })).body;
    writeFiles(dir, task("a_b", "New."));
    await gateway.live.reload();

    const { prompt } = (await get(`/llm/calls/${id}`)).body;
    expect(prompt.map(({ role, parts }) => ({ role, content: parts.map(({ text }) => text).join("") }))).toEqual(
      sent(),
    );
    expect(prompt[1].parts.map(({ tier }) => tier)).toEqual(["situation", "footer"]);
    expect(JSON.stringify(await gateway.store.db.selectFrom("internalmonologue").selectAll().execute())).not.toContain(
      wording,
    );
  });

  it("refuses calls while it cannot be written, then writes what it held", async () => {
    const { invoke, get, calls, vendor, gateway } = await startGateway({ env: await env() });
    await sql`alter table internalmonologue rename to away`.execute(gateway.store.db);
    expect((await invoke(chat("answered but unrecorded"))).status).toBe(503);
    expect((await invoke(chat("refused"))).status).toBe(503);
    expect([vendor.requests.length, (await get("/readyz")).status]).toEqual([1, 503]);

    await sql`alter table away rename to internalmonologue`.execute(gateway.store.db);
    await expect.poll(async () => (await get("/readyz")).status).toBe(200);
    expect(await calls()).toMatchObject([
      { status: "rejected", cost_usd: 0 },
      { status: "error", error_code: "UNAVAILABLE", cost_usd: 0.00002 },
    ]);
    expect((await get("/metrics")).text).toContain('tiergate_call_outcomes_total{status="error"} 1');
    expect((await invoke(chat("hi"))).status).toBe(200);
  });
});

it("leaves content out when told to", async () => {
  const { invoke, get } = await startGateway({ config: { calls: { store_content: false } } });
  const { id, text } = (await invoke(chat("hi"))).body;
  expect(text).toBe("OK");
  expect((await get(`/llm/calls/${id}`)).body).toMatchObject({
    content_stored: false,
    text: null,
    prompt: null,
    cost_usd: 0.00002,
  });
});

it("hides personal data that the model itself wrote", async () => {
  const { invoke, calls, vendor } = await startGateway();
  vendor.reply("Write to new@example.org");
  expect((await invoke(chat("hi"))).body.text).toContain("new@example.org");
  expect((await calls())[0].text).toMatch(/^Write to \[EMAIL/);
});
