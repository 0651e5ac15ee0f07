import { expect, it } from "vitest";
import { createClient } from "../../../src/client/index.js";
import { stringifyJson } from "../../../src/platform/json.js";
import { tiergate } from "../../support/cli.js";
import { chat, key, startGateway, task } from "../../support/gateway.js";
import { OWN_REDIS, startRedis } from "../../support/private-servers.js";
import { describeWith } from "../../support/services.js";
import { startWithWorkers } from "../jobs/support.js";

const ID = 9007199254740993n;
const ANSWER = `{"id":${ID},"need_clarification":null}`;
const files = task("a_b", "{{ID}} {{ROWS}}", {
  cache: { ttl_seconds: 60 },
  variables: { ID: { type: "integer", minimum: 1 }, ROWS: { type: "array", uniqueItems: true } },
  output_schema: { type: "object", required: ["id"], properties: { id: { type: "integer" } } },
});
const call = { task_key: "a.b.v1", payload: { ID, ROWS: [ID - 1n, ID] } };

it("keeps one exact from the typed client to the model and back, from the cache and in a stream", async () => {
  const { url, vendor, sent } = await startGateway({ files });
  const client = createClient({ baseUrl: url });
  vendor.reply(ANSWER);
  const expected = { text: `{"id":${ID}}`, output: { id: ID } };
  expect(await client.invoke(call)).toMatchObject(expected);
  expect(sent()[1].content).toContain(`${ID} [${ID - 1n},${ID}]`);
  const events = [];
  for await (const event of client.stream(call)) events.push(event);
  expect(events.at(-1).answer).toMatchObject({ ...expected, cached: true });
});

it("shows it whole in the call log and the console", async () => {
  const { invoke, get, vendor } = await startGateway({ files });
  vendor.reply(ANSWER);
  const { id } = (await invoke(stringifyJson(call))).body;
  for (const path of ["/llm/calls", `/llm/calls/${id}`])
    expect((await get(path)).text).toContain(`"output":{"id":${ID}}`);
  expect((await get(`/console/calls/${id}`)).text).toContain(`&quot;id&quot;: ${ID}`);
});

describeWith(OWN_REDIS, "a job", () => {
  it("keeps it in its payload and its answer, also when that is cached in Redis", async () => {
    const { url, vendor, sent } = await startWithWorkers({ files, env: { REDIS_URL: (await startRedis()).url } });
    const { jobs } = createClient({ baseUrl: url });
    vendor.reply(ANSWER);
    for (const cached of [false, true])
      expect(await jobs.wait((await jobs.submit(call)).id)).toMatchObject({ cached, output: { id: ID } });
    expect(sent()[1].content).toContain(`${ID} [`);
  });
});

it("keeps it through the command: a trial, an export and a prompt test", async () => {
  const { dir, vendor, sent } = await startGateway({ files });
  const run = (...args) => tiergate(args, { cwd: dir });
  const vars = ["--vars", stringifyJson(call.payload)];
  vendor.always(ANSWER);
  expect((await run("prompts", "run", "a.b.v1", ...vars, "--json")).stdout).toContain(`"id": ${ID}`);
  expect((await run("calls", "export", "--format", "jsonl")).stdout).toContain(`"output":{"id":${ID}}`);

  await run("tests", "add", "big", "--task", "a.b.v1", ...vars, "--json-subset", `{"id":${ID}}`);
  await run("tests", "set", "big", "--description", "A large id.");
  expect((await run("tests", "run", "big")).stderr).toContain("passed: big");
  expect(sent()[1].content).toContain(`${ID} [${ID - 1n},${ID}]`);
  vendor.always(`{"id":${ID - 1n}}`);
  expect((await run("tests", "run", "big")).stderr).toContain("failed: big");
});

it("tells a repeated request from one with the next id", async () => {
  const { url, vendor } = await startGateway({ files });
  vendor.reply(ANSWER);
  const send = (id) =>
    createClient({ baseUrl: url }).invoke({ ...call, payload: { ID: id, ROWS: [] } }, { idempotencyKey: "k" });
  expect([(await send(ID)).output, (await send(ID)).output]).toEqual([{ id: ID }, { id: ID }]);
  await expect(send(ID - 1n)).rejects.toMatchObject({ code: "CONFLICT" });
});

it("checks it against the schema, and refuses one of absurd length", async () => {
  const { invoke } = await startGateway({ files });
  const errorOf = async (payload) => (await invoke(stringifyJson({ ...call, payload }))).body.error;
  expect((await errorOf({ ID: -ID, ROWS: [ID, ID] })).details.invalid.map(({ path }) => path)).toEqual(["ID", "ROWS"]);
  expect((await errorOf({ ID: 10n ** 400n })).message).toBe("An integer has over 300 digits. Send it as a string.");
});

it("redacts one that is personal, and restores it whole", async () => {
  const { preview, invoke, vendor } = await startGateway({
    files: task("a_b", "{{N}} {{ROW}}", { variables: { N: { pii: "PHONE" } }, output_format: "json" }),
  });
  const body = stringifyJson({ ...call, payload: { N: ID, ROW: { note: `Is ${ID} in?`, n: ID } } });
  const { text } = await preview(body);
  expect(text).toContain("[PHONE_1]");
  expect(text).not.toContain("900719925474");
  vendor.reply('It is {"n":[PHONE_1]}.');
  expect((await invoke(body)).text).toContain(`"output":{"n":${ID}}`);
});

const geminiReply = `{"candidates":[{"content":{"parts":[{"functionCall":{"name":"find","args":{"id":${ID}}}}]},"finishReason":"STOP"}]}`;

it.each([
  ["openai", false, { toolCalls: [{ name: "find", arguments: `{"id":${ID}}` }] }],
  ["openai", true, { toolCalls: [{ name: "find", arguments: `{"id":${ID}}` }] }],
  ["gemini", false, { body: geminiReply }],
  ["gemini", true, { body: `data: ${geminiReply}\n\n` }],
])("keeps it in a tool's declaration, arguments and result, with %s (stream: %s)", async (type, stream, reply) => {
  const models = ({ url }) => ({
    providers: { it: { type, base_url: type === "gemini" ? url : `${url}/v1` } },
    models: { m: { provider: "it", model: "m", price: { input: 1, output: 1 } } },
  });
  const config = { keys: [key("app", ["module"], { budget: { usd: 5, per: "month" } })] };
  const { as, vendor } = await startGateway({ models, config });
  const tools = [
    { name: "find", parameters: { type: "object", properties: { id: { type: "integer", maximum: ID } } } },
  ];
  vendor.reply(reply);
  const { text } = await as("app").invoke(stringifyJson(chat("Find it.", { tools, stream })));
  expect(text).toContain(JSON.stringify(`{"id":${ID}}`));

  const history = [
    { role: "assistant", tool_calls: [{ id: "c", name: "find", arguments: `{"id":${ID}}` }] },
    { role: "tool", tool_call_id: "c", content: `{"found":${ID}}` },
  ];
  await as("app").invoke(stringifyJson(chat("Find it.", { tools, history })));
  expect(vendor.requests[1].text.match(/:9007\d+/g)).toEqual(Array(3).fill(`:${ID}`));
});
