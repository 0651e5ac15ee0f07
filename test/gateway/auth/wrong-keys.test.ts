import { setMaxListeners } from "node:events";
import { expect, it, onTestFinished, vi } from "vitest";
import { createWrongKeyThrottle } from "../../../src/gateway/auth/wrong-key-throttle.js";
import { startConsole, visitor } from "../../server/console/site.js";

/** Whether each of so many wrong keys, sent together, is refused at once, made to wait, or turned away. */
async function outcomesOf(throttle, count) {
  const hangUp = new AbortController();
  setMaxListeners(0, hangUp.signal);
  const outcomes = Array(count).fill("waits");
  const attempts = outcomes.map((_, index) =>
    throttle(hangUp.signal).then(
      () => outcomes.splice(index, 1, "at once"),
      ({ code }) => outcomes.splice(index, 1, code),
    ),
  );
  await new Promise(setImmediate);
  const seen = Object.fromEntries(
    [...new Set(outcomes)].map((kind) => [kind, outcomes.filter((each) => each === kind).length]),
  );
  hangUp.abort();
  await Promise.all(attempts);
  return seen;
}

it("lets a few wrong keys through, delays more, holds a bounded number, and recovers", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const warn = vi.fn();
  const throttle = createWrongKeyThrottle(warn);
  expect(await outcomesOf(throttle, 1000)).toEqual({ "at once": 10, waits: 32, RATE_LIMITED: 958 });
  expect(await outcomesOf(throttle, 1)).toEqual({ waits: 1 });
  expect(warn).toHaveBeenCalledOnce();
  vi.advanceTimersByTime(3 * 60_000);
  expect(await outcomesOf(throttle, 10)).toEqual({ "at once": 10 });
});

it("counts the API and the sign-in form together, and serves a valid key from the same address meanwhile", async () => {
  const { as, url, gateway } = await startConsole();
  // Fills the throttle with refusals that go on waiting until the test ends.
  const hangUp = new AbortController();
  setMaxListeners(0, hangUp.signal);
  onTestFinished(() => hangUp.abort());
  const keepFull = async () => {
    while (
      !hangUp.signal.aborted &&
      (await gateway.throttleWrongKey(hangUp.signal).then(
        () => true,
        () => false,
      ))
    );
  };
  for (let n = 0; n < 32; n++) void keepFull();
  await new Promise(setImmediate);

  const wrong = [
    await as("nobody").get("/llm/calls"),
    await as("nobody").get("/healthz"),
    await visitor(url).signIn("nobody"),
  ];
  expect(wrong.map(({ status, headers }) => [status, headers.get("retry-after")])).toEqual(Array(3).fill([429, "2"]));
  expect((await as("operator").get("/llm/calls")).status).toBe(200);
  const browser = visitor(url);
  expect([(await browser.signIn("operator")).status, (await browser.get("/calls")).status]).toEqual([303, 200]);
});
