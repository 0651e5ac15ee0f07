import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { gate } from "../../support/async.js";
import { failureOf, KEY, setUp, TYPES } from "./harness.js";

const cases = TYPES.flatMap((type) => ["complete", "stream"].map((mode) => [type, mode]));
const never = new Promise(() => {});

describe.each(cases)("%s, %s", (type, mode) => {
  test.each([
    [400, "refused the request", false],
    [401, "Check MAIN_KEY", false],
    [402, "no credit", false],
    [404, "was not found", false],
    [429, "limiting the rate", true],
    [503, "fault of its own", true],
  ])("explains a %i in its own words, after one request", async (status, words, retryable) => {
    const rig = await setUp(type);
    rig.vendor.always({ status, error: { message: `jo@example.com used ${KEY}` } });
    const error = await failureOf(rig[mode]());

    expect(error).toMatchObject({ code: "PROVIDER_ERROR", details: { retryable } });
    expect(error.message).toContain(words);
    expect(rig.vendor.requests).toHaveLength(1);
    expect(rig.attempts).toMatchObject([{ outcome: "error", http_status: status, cost_usd: 0 }]);
    expect(JSON.stringify([error.stack, error, rig.attempts])).not.toMatch(/example\.com|test-key/);
  });

  test.each([
    [{ fault: "reset" }, "broke off"],
    [{ fault: "half" }, "broke off"],
    [{ fault: "cut" }, /broke off|could not be read/],
    [{ fault: "garbage" }, "could not be read"],
    [{ fault: "endless" }, "size limit"],
    [{ error: { code: 402 } }, "no credit"],
    [{ body: { error: { code: 429 } } }, "limiting the rate"],
    [{ body: "" }, /broke off|could not be read/],
    [{ body: "null" }, /broke off|could not be read/],
    [{ body: {} }, "could not be read"],
    [{ body: { choices: [null], candidates: 7 } }, "could not be read"],
    [{ status: 502, body: "<html>Bad gateway</html>" }, "fault of its own"],
    [{ status: 500, fault: "endless" }, "fault of its own"],
  ])("fails cleanly on %j, and serves the next call", async (reply, words) => {
    const rig = await setUp(type, { max_stream_mb: 1 });
    rig.vendor.reply(reply);
    const error = await failureOf(rig[mode]());
    expect(error.code).toBe("PROVIDER_ERROR");
    expect(error.message).toMatch(words);
    expect(rig.attempts).toMatchObject([{ outcome: "error" }]);
    expect((await rig[mode]()).text).toBe("OK");
  });

  test.each(["hang", "stall"])("gives up on a vendor that does this: %s", async (fault) => {
    const rig = await setUp(type, { deadlines: { attempt_ms: 400 } });
    rig.vendor.reply({ fault });
    expect(await failureOf(rig[mode]())).toMatchObject({ code: "PROVIDER_TIMEOUT", details: { retryable: true } });
    expect(rig.attempts).toMatchObject([{ outcome: "timeout" }]);
    await expect.poll(() => rig.vendor.requests.every((request) => request.aborted)).toBe(true);
  });

  test("says when nothing is listening", async () => {
    const rig = await setUp(type);
    await rig.vendor.close();
    expect((await failureOf(rig[mode]())).message).toContain("could not be reached (ECONNREFUSED)");
    expect(rig.attempts).toMatchObject([{ http_status: null, cost_usd: 0 }]);
  });

  test("follows no redirect", async () => {
    const rig = await setUp(type);
    rig.vendor.reply((request) => ({ status: 307, headers: { location: rig.second.url + request.path } }));
    expect((await failureOf(rig[mode]())).message).toContain("redirect");
    expect(rig.second.requests).toEqual([]);
  });

  test("aborts the request when the caller leaves, and tries nothing else", async () => {
    const rig = await setUp(type, { backup: true });
    const caller = new AbortController();
    rig.vendor.reply({ fault: "hang" });
    const failure = failureOf(rig[mode]({ signal: caller.signal }));
    await expect.poll(() => rig.vendor.requests).toHaveLength(1);
    caller.abort();

    expect(await failure).toBe(caller.signal.reason);
    expect(rig.attempts).toMatchObject([{ outcome: "cancelled", usage: { input_tokens: 5, estimated: true } }]);
    await expect.poll(() => rig.vendor.requests[0].aborted).toBe(true);
  });
});

describe.each(TYPES)("a stream from %s", (type) => {
  test("falls back while no text has gone out", async () => {
    const { vendor, stream, attempts } = await setUp(type, { backup: true });
    vendor.reply({ chunks: [], fault: "half" });
    expect((await stream()).pieces).toEqual(["OK"]);
    expect(attempts.map(({ provider, outcome }) => `${provider} ${outcome}`)).toEqual(["main error", "spare ok"]);
  });

  test.each([{ fault: "half" }, { fault: "cut" }, { error: {} }])("fails for good after text: %j", async (ending) => {
    const { vendor, stream, attempts } = await setUp(type, { backup: true, retry: { max_retries: 2 } });
    vendor.reply({ chunks: ["12345678"], ...ending });
    expect((await failureOf(stream())).code).toBe("PROVIDER_ERROR");
    expect(attempts).toMatchObject([{ outcome: "error", usage: { output_tokens: 2, estimated: true } }]);
  });

  test("ends when the reader throws, without tripping the breaker", async () => {
    const { vendor, complete, attempts, router, matrix } = await setUp(type, { breaker: { failures: 1 } });
    const refusal = new Error("A banned term.");
    vendor.always({ chunks: ["12345678", never] });
    const throwers = [
      () => Promise.reject(refusal),
      () => {
        throw refusal;
      },
    ];
    for (const onText of throwers) expect(await failureOf(complete({ onText }))).toBe(refusal);

    const attempt = { outcome: "cancelled", usage: { output_tokens: 2, estimated: true } };
    expect(attempts).toMatchObject([attempt, attempt]);
    expect(router.health(matrix)[0].breaker).toBe("closed");
    await expect.poll(() => vendor.requests.map((request) => request.aborted)).toEqual([true, true]);
  });

  test("waits for a slow reader beyond the vendor's deadlines", async () => {
    const { vendor, complete } = await setUp(type, { deadlines: { attempt_ms: 1500, total_ms: 1500 } });
    const { hold, open } = gate();
    vendor.reply({ chunks: ["a", hold, "b"] });
    const onText = (text) => (text === "a" ? sleep(1600).then(open) : undefined);
    expect((await complete({ onText })).text).toBe("ab");
  });

  test("holds the vendor back for a reader that has stopped, until the caller leaves", async () => {
    const { vendor, complete, attempts } = await setUp(type, { max_stream_mb: 256 });
    const caller = new AbortController();
    vendor.reply({ fault: "endless" });
    const failure = failureOf(complete({ onText: () => never, signal: caller.signal }));

    let before = -1;
    const hasStopped = () => {
      const now = vendor.requests[0]?.bytesSent;
      const same = now > 0 && now === before;
      before = now;
      return same;
    };
    await expect.poll(hasStopped, { interval: 200 }).toBe(true);
    expect(vendor.requests[0].aborted).toBe(false);
    caller.abort();
    expect(await failure).toBe(caller.signal.reason);
    expect(attempts).toMatchObject([{ outcome: "cancelled" }]);
  });

  test.each([{}, { connection: "close", "transfer-encoding": "identity" }])(
    "gives a slow reader all of a long answer, with the headers %j",
    async (headers) => {
      const { vendor, complete } = await setUp(type);
      const chunks = Array.from({ length: 60 }, (_, index) => `${index}é`.repeat(3000));
      vendor.reply({ chunks, headers });
      expect((await complete({ onText: () => sleep(2) })).text).toBe(chunks.join(""));
    },
  );

  test("stops a stream that outlasts the call's deadline", async () => {
    const { vendor, stream } = await setUp(type, { deadlines: { total_ms: 100 }, max_stream_mb: 256 });
    vendor.reply({ fault: "endless" });
    expect((await failureOf(stream())).code).toBe("PROVIDER_TIMEOUT");
  });

  test("refuses an event that never ends", async () => {
    const { vendor, stream } = await setUp(type);
    vendor.reply({ body: `data: ${"x".repeat(5 * 2 ** 20)}` });
    expect((await failureOf(stream())).message).toContain("size limit");
  });
});
