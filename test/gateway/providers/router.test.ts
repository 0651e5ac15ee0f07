import { describe, expect, test } from "vitest";
import { retryAfterMs } from "../../../src/gateway/providers/vendor-fault.js";
import { gate } from "../../support/async.js";
import { failureOf, setUp } from "./harness.js";

const retry = { max_retries: 2, base_ms: 1 };
const trail = (attempts) => attempts.map(({ provider, http_status }) => `${provider} ${http_status}`);

describe("retries and fallback", () => {
  test("tries a model again after a retryable fault, then the next", async () => {
    const { vendor, complete, attempts } = await setUp("openai", { retry, backup: true });
    vendor.reply({ status: 500 }, { fault: "reset" }, { status: 429 });
    expect((await complete()).text).toBe("OK");
    expect(trail(attempts)).toEqual(["main 500", "main null", "main 429", "spare 200"]);
  });

  test.each([
    [{ status: 429, error: { type: "insufficient_quota" } }],
    [{ status: 429, headers: { "retry-after": "3600" } }],
    [{ status: 402 }],
    [{ status: 401 }],
    [{ status: 400 }],
  ])("goes straight to the next model on %j", async (reply) => {
    const { vendor, complete, attempts } = await setUp("openai", { retry, backup: true });
    vendor.always(reply);
    await complete();
    expect(trail(attempts)).toEqual([`main ${reply.status}`, "spare 200"]);
  });

  test("goes to the next model after a timeout", async () => {
    const { vendor, complete, attempts } = await setUp("openai", {
      retry,
      backup: true,
      models: { first: { provider: "main", model: "a", attempt_ms: 50 }, backup: { provider: "spare", model: "b" } },
    });
    vendor.always({ fault: "hang" });
    await complete();
    expect(attempts.map(({ outcome }) => outcome)).toEqual(["timeout", "ok"]);
  });

  test("asks no further model once the call's time is up", async () => {
    const { vendor, complete, attempts } = await setUp("openai", { backup: true, deadlines: { total_ms: 50 } });
    vendor.always({ fault: "hang" });
    expect((await failureOf(complete())).code).toBe("PROVIDER_TIMEOUT");
    expect(attempts).toHaveLength(1);
  });

  test.each([
    ["openai", { headers: { "retry-after-ms": "300", "retry-after": "3600" } }],
    ["gemini", { headers: { "retry-after": "0.3" } }],
    ["gemini", { error: { details: [{ "@type": "google.rpc.RetryInfo", retryDelay: "0.3s" }] } }],
  ])("waits as long as %s asks with %j", async (type, reply) => {
    const { vendor, complete, attempts } = await setUp(type, { retry });
    vendor.reply({ status: 429, ...reply });
    await complete();
    expect(Date.parse(attempts[1].started_at) - Date.parse(attempts[0].started_at)).toBeGreaterThanOrEqual(295);
  });

  test("reads Retry-After as a date, and ignores nonsense", () => {
    const inAnHour = new Date(Date.now() + 3_600_000).toUTCString();
    expect(retryAfterMs({ "retry-after": inAnHour }) / 3_600_000).toBeCloseTo(1, 1);
    expect(retryAfterMs({ "retry-after": "Tue, 01 Jan 2019 00:00:00 GMT" })).toBe(0);
    expect(retryAfterMs({ "retry-after": "soon" })).toBeUndefined();
    expect(retryAfterMs({})).toBeUndefined();
  });

  test("names every model that failed, and passes on how long to wait", async () => {
    const { vendor, second, complete } = await setUp("openai", { backup: true });
    vendor.always({ status: 401 });
    second.always({ status: 429, headers: { "retry-after": "40" } });
    expect(await failureOf(complete())).toMatchObject({
      code: "PROVIDER_ERROR",
      message:
        "Model gpt-4o-mini at main refused the API key (HTTP 401). Model gpt-4o at spare is limiting the rate of " +
        "requests (HTTP 429). Check MAIN_KEY. Try again later.",
      details: { retryable: true, retry_after_s: 40 },
    });
  });

  test("stops waiting to retry when the caller leaves", async () => {
    const { vendor, complete, attempts } = await setUp("openai", { retry: { max_wait_ms: 200_000 } });
    const caller = new AbortController();
    vendor.reply({ status: 429, headers: { "retry-after": "100" } });
    const failure = failureOf(complete({ signal: caller.signal }));
    await expect.poll(() => attempts).toHaveLength(1);
    caller.abort();
    expect(await failure).toBe(caller.signal.reason);
    expect(attempts).toHaveLength(1);
  });

  test("sends nothing for a caller who has already left, or an empty chain", async () => {
    const { complete, attempts } = await setUp("openai");
    expect(await failureOf(complete({ signal: AbortSignal.abort("gone") }))).toBe("gone");
    expect(await failureOf(complete({ chain: [] }))).toMatchObject({
      code: "UNAVAILABLE",
      details: { retryable: false },
    });
    expect(attempts).toEqual([]);
  });
});

describe("the circuit breaker", () => {
  test("opens after failures in a row, and stays open over a reload", async () => {
    const { vendor, complete, router, reload } = await setUp("openai", { breaker: { failures: 2 } });
    vendor.reply({ status: 500 }, "OK", { status: 500 }, { status: 500 });
    for (let call = 0; call < 4; call++) await complete().catch(() => {});

    const matrix = reload();
    const error = await failureOf(complete({ chain: matrix.chain("a.b.v1.0") }));
    expect(error).toMatchObject({ code: "UNAVAILABLE", details: { retryable: true } });
    expect(error.details.retry_after_s).toBeGreaterThan(1);
    expect(vendor.requests).toHaveLength(4);
    expect(router.health(matrix)).toEqual([
      { name: "first", provider: "main", model: "gpt-4o-mini", usable: true, breaker: "open" },
      { name: "backup", provider: "spare", model: "gpt-4o", usable: true, breaker: "closed" },
    ]);
  });

  test("is not opened by one caller's bad requests", async () => {
    const { vendor, complete } = await setUp("openai", { breaker: { failures: 1 } });
    vendor.reply({ status: 400 }, { status: 403 }, { status: 413 });
    for (let call = 0; call < 3; call++) await failureOf(complete());
    expect((await complete()).text).toBe("OK");
  });

  test("lets one trial through after the rest, and closes when it succeeds", async () => {
    const breaker = { failures: 1, cooldown_ms: 20 };
    const { vendor, second, complete, router, matrix } = await setUp("openai", { breaker, backup: true });
    const state = () => router.health(matrix)[0].breaker;
    const { hold, open } = gate();
    second.always("backup");
    vendor.reply({ status: 500 }, { status: 500 }, { text: "back", hold });
    for (let failure = 0; failure < 2; failure++) {
      await complete();
      await expect.poll(state).toBe("half_open");
    }

    const trial = complete();
    await expect.poll(() => vendor.requests).toHaveLength(3);
    expect((await complete()).text).toBe("backup");
    open();
    expect((await trial).text).toBe("back");
    expect(state()).toBe("closed");
  });
});
