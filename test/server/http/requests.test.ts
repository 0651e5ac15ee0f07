import { request as httpRequest } from "node:http";
import { expect, it } from "vitest";
import { chat, ROSTER_CALL, startGateway, task } from "../../support/gateway.js";

const nested = (depth) =>
  `{"task_key":"chat.general.v1","payload":{"MESSAGE":${"[".repeat(depth - 2)}${"]".repeat(depth - 2)}}}`;

it.each([
  ['{"task_key": Aroha}', 400, "INVALID_REQUEST", "not valid JSON"],
  ["[]", 400, "INVALID_REQUEST", "expected object"],
  [{}, 400, "INVALID_REQUEST", "task_key: is missing"],
  [chat("hi", { temperature: 1, "Aroha Ngata": 1 }), 400, "INVALID_REQUEST", "temperature: is not supported"],
  [
    chat("hi", { history: [{ role: "system", content: "Aroha" }] }),
    400,
    "INVALID_REQUEST",
    "only templates may write system text",
  ],
  [
    chat("hi", { pii: { known: [{ type: "Aroha", value: "x" }] } }),
    400,
    "INVALID_REQUEST",
    "pii.known[0].type is unknown",
  ],
  [chat("hi", { tool_choice: "required" }), 400, "INVALID_REQUEST", "tool_choice"],
  [
    { ...ROSTER_CALL, payload: { ...ROSTER_CALL.payload, SYS: 1, PLAIN: 1 } },
    400,
    "INVALID_REQUEST",
    "names SYS, PLAIN",
  ],
  [nested(65), 400, "INVALID_REQUEST", "deeper than 64"],
  [Buffer.from([0x7b, 0xe9, 0x7d]), 400, "INVALID_REQUEST", "not UTF-8"],
  [{ task_key: "roster.auto_rebalance.v1" }, 400, "PROMPT_VARIABLE_MISSING", "STAFF_SHORTFALL, CURRENT_ROSTER_JSON"],
  [
    { task_key: "shift.note_summary.v1", payload: { SHIFT_NOTE: ["Aroha"] } },
    400,
    "PROMPT_VARIABLE_INVALID",
    "SHIFT_NOTE must be string",
  ],
  [chat("hi", { style_tokens: ["PLANE"] }), 400, "STYLE_TOKEN_UNKNOWN", "EMPATHETIC, JSON_ONLY, NO_REFLECT, PLAIN"],
  [{ task_key: "roster.auto_rebalanse.v1" }, 404, "PROMPT_NOT_FOUND", 'Did you mean "roster.auto_rebalance.v1"?'],
  [{ task_key: "Aroha\0Ngata" }, 404, "PROMPT_NOT_FOUND", "has the form"],
  [chat("x".repeat(4 * 1024 * 1024)), 413, "PAYLOAD_TOO_LARGE", "4194304 bytes"],
])("refuses and records bad request %#", async (body, status, code, cause) => {
  const { invoke, calls, vendor, logs } = await startGateway();
  const response = await invoke(body);
  expect(response).toMatchObject({ status, body: { error: { code, message: expect.stringContaining(cause) } } });
  const events = await calls();
  expect(events).toMatchObject([{ id: response.body.error.request_id, status: "rejected", error_code: code }]);
  expect(vendor.requests).toEqual([]);
  expect(JSON.stringify([response.body, events, logs])).not.toContain("Aroha");
});

it("takes a body as people save it, and up to the limits", async () => {
  const { invoke } = await startGateway({ files: task("a_b", "Look.", { attachments: true }) });
  const text = JSON.stringify(chat('hé [[{{ \\"'), null, 2).replaceAll("\n", "\r\n");
  const attachments = [{ media_type: "application/pdf", data: "A".repeat(8 * 1024 * 1024) }];
  for (const body of [
    `\uFEFF${text}`,
    Buffer.from(`\uFEFF${text}`, "utf16le"),
    nested(64),
    { task_key: "a.b.v1", attachments },
  ]) {
    expect((await invoke(body)).status).toBe(200);
  }
});

it.each([
  ["declares too much, without waiting for it", { "content-length": 1e9 }, "{"],
  ["has no length and runs over", {}, "x".repeat(5000)],
])("refuses a body that %s", async (_, headers, start) => {
  const { url } = await startGateway({
    config: { limits: { max_body_bytes: 1000, max_body_bytes_with_attachments: 2000 } },
  });
  const status = await new Promise((resolve, reject) => {
    const request = httpRequest(`${url}/llm/invoke`, { method: "POST", headers }, (response) => {
      resolve(response.statusCode);
      request.destroy();
    });
    request.on("error", reject).write(start);
  });
  expect(status).toBe(413);
});

it("answers an unknown route in the same shape, and logs no URL", async () => {
  const { get, logs } = await startGateway();
  expect(await get("/llm/Aroha")).toMatchObject({ status: 404, body: { error: { code: "NOT_FOUND" } } });
  expect((await get("/llm/tasks/Aroha?q=Aroha")).status).toBe(404);
  expect(logs).toMatchObject([{ route: "/llm/tasks/:key", request_id: expect.any(String) }]);
  expect(JSON.stringify(logs)).not.toContain("Aroha");
});
