import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { gate } from "../../support/async.js";
import { chat, startGateway } from "../../support/gateway.js";

const KB = 1024;
const config = { limits: { max_body_bytes_in_flight: 400 * KB } };
const bodyOf = (bytes) => JSON.stringify(chat("hi")).padEnd(bytes);

/** Sends the start of a body, in chunks unless the headers give a length. */
function begin(url, start, headers = {}) {
  const sending = request(url, { method: "POST", headers, agent: false }).on("error", () => undefined);
  onTestFinished(() => void sending.destroy());
  sending.write(start);
  return sending;
}

async function startFull() {
  const rig = await startGateway({ config });
  const slow = begin(`${rig.url}/llm/invoke`, bodyOf(290 * KB));
  // A declared length is refused before anything is held, so asking cannot push the slow body out.
  const probe = async () => {
    const asking = begin(`${rig.url}/llm/preview`, "{", { "content-length": 70 * KB });
    const response = await once(asking, "response", { signal: AbortSignal.timeout(200) }).catch(() => []);
    asking.destroy();
    return response[0]?.statusCode;
  };
  await expect.poll(probe, { timeout: 10_000 }).toBe(503);
  return { ...rig, slow };
}

it("refuses large bodies on every route while a slow one fills their share, and serves small ones", async () => {
  const { url, invoke, calls, slow } = await startFull();
  for (const path of ["/llm/invoke", "/v1/chat/completions", "/llm/preview", "/llm/memory", "/llm/jobs"]) {
    const [response] = await once(begin(url + path, bodyOf(100 * KB)), "response");
    expect([response.statusCode, response.headers["retry-after"]]).toEqual([503, "1"]);
    expect((await json(response)).error.message).toContain("max_body_bytes_in_flight");
  }
  const [page] = await once(begin(`${url}/console/playground/edit`, "x".repeat(100 * KB)), "response");
  expect(page.statusCode).toBe(503);
  expect(await calls()).toContainEqual(expect.objectContaining({ status: "rejected", error_code: "UNAVAILABLE" }));

  expect((await invoke(bodyOf(60 * KB))).status).toBe(200);
  expect((await once(slow.end(), "response"))[0].statusCode).toBe(200);
  expect((await invoke(bodyOf(290 * KB))).status).toBe(200);
});

it("frees the room of a caller who goes away", async () => {
  const { invoke, slow } = await startFull();
  slow.destroy();
  await expect.poll(async () => (await invoke(bodyOf(290 * KB))).status, { timeout: 10_000 }).toBe(200);
});

it("counts small bodies too, for as long as their calls run", async () => {
  const { invoke, vendor } = await startGateway({ config });
  const { hold, open } = gate();
  vendor.always({ hold, text: "OK" });
  const running = Array.from({ length: 6 }, () => invoke(bodyOf(60 * KB)));
  await expect.poll(() => vendor.requests.length, { timeout: 10_000 }).toBe(6);
  expect((await invoke(bodyOf(60 * KB))).status).toBe(503);
  open();
  expect((await Promise.all(running)).map(({ status }) => status)).toEqual(Array(6).fill(200));
  expect((await invoke(bodyOf(60 * KB))).status).toBe(200);
});

it("gives no room to a length that is only declared, and takes a lone body over the limit", async () => {
  const { url, invoke } = await startGateway({ config });
  await once(begin(`${url}/llm/invoke`, "{", { "content-length": 290 * KB, expect: "100-continue" }), "continue");
  expect((await invoke(bodyOf(900 * KB))).status).toBe(200);
});

it("reads a body that comes a byte at a time", async () => {
  const { url, sent } = await startGateway();
  const message = "one two three ".repeat(100);
  const sending = begin(`${url}/llm/invoke`, " ");
  for (const character of JSON.stringify(chat(message))) sending.write(character);
  expect((await once(sending.end(), "response"))[0].statusCode).toBe(200);
  expect(sent().at(-1).content).toContain(message);
});
