import { expect, it } from "vitest";
import { key, startGateway, task } from "../../support/gateway.js";

const files = {
  ...task("a_b", "Say {{NOTE}}", { output_schema: { type: "object" } }),
  "config/policy.yaml": "rules: [{ id: stop, reason: No., action: block, phrases: [forbidden] }]",
};
const config = { keys: [key("broad"), key("narrow", ["module"], { tasks: ["other.*"] })] };
const NOTE = "Aroha Ngata was called handicapped";

// The fields of an event as it stands after each step.
const asked = { version: null, variant: null, render_hash: null, redactions: {}, flags: [], model: null, text: null };
const found = { ...asked, version: "1.0" };
const planned = { ...found, variant: "default" };
const redacted = { ...planned, render_hash: expect.any(String), redactions: { PERSON: 1 } };
const sent = { ...redacted, flags: ["banned_terms"], model: "fake-mini" };

it.each([
  ["PROMPT_NOT_FOUND", { task_key: "a.c.v1" }, asked],
  ["FORBIDDEN", { caller: "narrow" }, found],
  ["PROMPT_VARIABLE_MISSING", { payload: {} }, planned],
  ["DIRECTIVE_VIOLATION", { payload: { NOTE: `${NOTE}, which is forbidden` } }, { ...redacted, flags: ["stop"] }],
  ["PROVIDER_ERROR", { reply: { status: 500 } }, sent],
  ["OUTPUT_INVALID", { reply: "Ask bob@example.org" }, { ...sent, text: "Ask [EMAIL]" }],
  ["DIRECTIVE_VIOLATION", { reply: '{"a":"forbidden"}' }, { ...sent, flags: ["banned_terms", "stop"] }],
])("keeps what the earlier steps found in the one event of a call that fails with %s", async (code, given, fields) => {
  const { caller = "broad", reply = {}, ...request } = given;
  const { as, vendor, gateway } = await startGateway({ files, config });
  vendor.always(reply);
  const { invoke, calls, get } = as(caller);
  await invoke({ task_key: "a.b.v1", payload: { NOTE }, ...request });

  const [{ id }, ...others] = await calls();
  expect((await get(`/llm/calls/${id}`)).body).toMatchObject({ ...fields, error_code: code });
  expect([others, gateway.pipeline.inFlight()]).toEqual([[], 0]);
});
