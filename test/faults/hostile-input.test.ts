import { connect } from "node:net";
import { expect, it } from "vitest";
import { serve } from "../support/cli.js";
import { chat, gatewayFolder, matrixFor, task } from "../support/gateway.js";
import { writeFiles } from "../support/temp-dir.js";
import { tempVendor } from "../support/temp-vendor.js";

const MEGABYTE = 1024 * 1024;

async function serveCapped(matrix = {}) {
  const vendor = await tempVendor();
  const rows = { type: "array", items: { type: "object", required: [..."abcdefgh"] } };
  const files = task("typed_rows", "{{ROWS}}", { variables: { ROWS: rows } });
  const dir = gatewayFolder({ models: matrixFor(vendor, matrix), files });
  return { ...(await serve(dir, { nodeFlags: ["--max-old-space-size=256"] })), vendor, dir };
}

it("outlives every kind of broken vendor, and records each call", async () => {
  const { vendor, invoke, stream, calls } = await serveCapped({
    deadlines: { attempt_ms: 1000 },
    breaker: { failures: 100 },
    max_stream_mb: 2,
  });
  const faults = ["hang", "reset", "garbage", "endless", "half", "cut", "stall"];
  for (const fault of faults) {
    vendor.always({ fault, chunks: ["The start of an answer "] });
    const [plain, streamed] = await Promise.all([invoke(chat("hi")), stream(chat("hi"))]);
    expect([fault, plain.body.error.code]).toEqual([fault, expect.stringMatching(/^PROVIDER_(ERROR|TIMEOUT)$/)]);
    expect([fault, streamed.status >= 502 || streamed.last.event === "error"]).toEqual([fault, true]);
  }
  vendor.reset();
  expect((await invoke(chat("hi"))).status).toBe(200);
  expect(await calls("?status=error")).toHaveLength(faults.length * 2);
});

it("lets go of callers that vanish, before or after their request is whole", async () => {
  const { url, vendor, calls, get } = await serveCapped();
  vendor.always({ fault: "hang" });
  const { port, host } = new URL(url);
  const body = JSON.stringify(chat("hi"));
  const open = (sent) => {
    const socket = connect(Number(port), "127.0.0.1").on("error", () => undefined);
    socket.write(`POST /llm/invoke HTTP/1.1\r\nhost: ${host}\r\ncontent-length: ${body.length}\r\n\r\n${sent}`);
    return socket;
  };
  const sockets = Array.from({ length: 30 }, (_, n) => open(n < 10 ? body.slice(0, 9) : body));
  await expect.poll(() => vendor.requests.length).toBe(20);
  for (const socket of sockets) socket.resetAndDestroy();

  await expect.poll(() => vendor.requests.filter(({ aborted }) => aborted).length).toBe(20);
  await expect.poll(() => calls("?status=cancelled")).toHaveLength(20);
  expect((await get("/metrics")).text).toContain("tiergate_calls_in_flight 0");
});

it("refuses oversized and intricate requests within 256 MB of heap", async () => {
  const { invoke, post } = await serveCapped();
  const envelope = (field, value) => `{"task_key":"chat.general.v1","${field}":${value}}`;
  for (const [body, status] of [
    ["[".repeat(19 * MEGABYTE), 400],
    [envelope("payload", `{"MESSAGE":[${"{},".repeat(6 * MEGABYTE)}0]}`), 413],
    [envelope("payload", `{"MESSAGE":"${"x".repeat(19 * MEGABYTE)}"}`), 413],
    [envelope("history", `[${"1,".repeat(MEGABYTE)}1]`), 400],
    [envelope("style_tokens", `[${"{},".repeat(MEGABYTE)}1]`), 400],
    [`{"task_key":"typed.rows.v1","payload":{"ROWS":[${"{},".repeat(MEGABYTE)}{}]}}`, 400],
    [envelope("payload", `"${"\\".repeat(3 * MEGABYTE)}`), 400],
  ]) {
    const response = await invoke(body);
    expect([response.status, response.text.length < 4000]).toEqual([status, true]);
  }
  expect(
    (await post("/v1/chat/completions", `{"model":"chat.general.v1","messages":[${"{},".repeat(MEGABYTE)}1]}`)).status,
  ).toBe(400);
  expect(
    (await invoke(`{"task_key":"chat.general.v1","payload":{"MESSAGE":[${"{},".repeat(MEGABYTE)}0]}}`)).status,
  ).toBe(200);
  expect((await invoke(chat("ordinary words. ".repeat(MEGABYTE / 5)))).status).toBe(200);
});

it("refuses explosive templates within 256 MB of heap, and keeps serving", async () => {
  const { dir, get, invoke } = await serveCapped();
  const aliases = Array.from({ length: 12 }, (_, n) => `  a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`).join("\n");
  const withYaml = (yaml) => `---\nid: a_b\nversion: 1.0\nmetadata:\n${yaml}\n---\nx`;
  const [file] = Object.keys(task("a_b", ""));
  for (const [text, cause] of [
    [withYaml(`  a0: &a0 x\n${aliases}`), "alias"],
    ["x".repeat(30 * MEGABYTE), "over 8 MB"],
    [withYaml(`  a: ${"[".repeat(50_000)}`), "Correct the YAML"],
    [task("a_b", "{{#a}}".repeat(20_000) + "{{/a}}".repeat(20_000))[file], "nest deeper"],
    [Buffer.from([0x2d, 0xff, 0, 0x80]), "not UTF-8"],
  ]) {
    writeFiles(dir, { [file]: text });
    await expect.poll(async () => (await get("/healthz")).body.reload_error?.message).toContain(cause);
    expect((await invoke(chat("hi"))).status).toBe(200);
  }
});
