import { expect, it } from "vitest";
import { gate } from "../../support/async.js";
import { chat, key, startGateway } from "../../support/gateway.js";
import { describeEachSetUp } from "../../support/private-servers.js";

describeEachSetUp("admission", ({ env }) => {
  it("holds each key to its own rate, and records the refusals", async () => {
    const limited = (name) => key(name, ["module"], { rate_limit: { per_minute: 3 } });
    const { as, vendor } = await startGateway({ env: await env(), config: { keys: [limited("a"), limited("b")] } });
    const replies = await Promise.all(Array.from({ length: 8 }, () => as("a").invoke(chat("hi"))));
    const refused = replies.filter(({ status }) => status === 429);
    expect([refused.length, vendor.requests.length]).toEqual([5, 3]);
    expect(refused[0].body.error.code).toBe("RATE_LIMITED");
    expect(Number(refused[0].headers.get("retry-after"))).toBeLessThanOrEqual(60);
    expect(await as("a").calls("?status=rejected")).toHaveLength(5);
    expect((await as("b").invoke(chat("hi"))).status).toBe(200);
  });

  it("sheds calls beyond the cap at once, and takes them again when there is room", async () => {
    const { invoke, get, vendor } = await startGateway({ env: await env(), config: { limits: { max_in_flight: 2 } } });
    const { hold, open } = gate();
    vendor.always({ hold });
    const held = [invoke(chat("one")), invoke(chat("two"))];
    await expect.poll(() => vendor.requests.length).toBe(2);
    const shed = await invoke(chat("three"));
    expect([shed.status, shed.headers.get("retry-after")]).toEqual([503, "1"]);
    expect((await get("/readyz")).status).toBe(200);
    open();
    await Promise.all(held);
    expect((await invoke(chat("four"))).status).toBe(200);
  });
});
