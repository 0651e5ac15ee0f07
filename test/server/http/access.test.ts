import { get as httpGet } from "node:http";
import { expect, it } from "vitest";
import { chat, key, ROSTER_CALL, startGateway, task, template } from "../../support/gateway.js";

const config = { keys: [key("rostering", ["module"], { tasks: ["roster.*"] }), key("chat"), key("ops", ["operator"])] };

it("needs a known key with the right role and task", async () => {
  const gateway = await startGateway({ config, env: { TIERGATE_ADMIN_KEY: "root-key" } });
  const statusOf = async (client, call) => (await client.invoke(call)).status;
  expect(await statusOf(gateway, ROSTER_CALL)).toBe(401);
  expect(await statusOf(gateway.as("nobody"), ROSTER_CALL)).toBe(401);
  expect(await statusOf(gateway.as("ops"), ROSTER_CALL)).toBe(403);
  expect(await statusOf(gateway.as("rostering"), chat("hi"))).toBe(403);
  expect(await statusOf(gateway.as("rostering"), ROSTER_CALL)).toBe(200);
  expect(await statusOf(gateway.as("root"), chat("hi"))).toBe(200);
  expect((await gateway.as("rostering").invoke({ task_key: "chat.genral.v1" })).text).not.toContain("chat.general");
  expect((await gateway.as("chat").get("/metrics")).status).toBe(403);
  expect((await gateway.get("/healthz")).status).toBe(200);
});

it("shows a module only its own calls", async () => {
  const { as } = await startGateway({ config });
  const { id } = (await as("rostering").invoke(ROSTER_CALL)).body;
  await as("chat").invoke(chat("hi"));
  expect((await as("chat").calls()).map(({ module }) => module)).toEqual(["chat"]);
  expect((await as("chat").get("/llm/calls?module=rostering")).status).toBe(403);
  expect((await as("chat").get(`/llm/calls/${id}`)).status).toBe(404);
  expect((await as("chat").get("/llm/usage")).body.total.calls).toBe(1);
  expect(await as("ops").calls()).toHaveLength(2);
});

it("keeps web pages out of a gateway that has no keys", async () => {
  const { url } = await startGateway();
  const statusWith = (headers) =>
    new Promise((resolve) =>
      httpGet(`${url}/llm/tasks`, { headers }, (response) => resolve(response.resume().statusCode)),
    );
  expect(await statusWith({ origin: url })).toBe(200);
  for (const headers of [
    { host: "rebound.example" },
    { host: "127.0.0.1.example" },
    { origin: "https://page.example" },
    { origin: "null" },
    { origin: "http://127.0.0.1:1" },
  ]) {
    expect(await statusWith(headers)).toBe(403);
  }
});

it("lists and filters the tasks that each caller may see", async () => {
  const files = {
    ...task("help_faq", "{{Q}}", {
      visibility: "public",
      tags: ["web"],
      channel: "chat",
      metadata: { owner: "web" },
      output_model: "Faq",
    }),
    ...task("help_faq", "{{Q}}!", { version: "1.1", status: "draft" }),
    ...template("welfare", "easy", "{{LEVEL}}", { attach: [{ task: "help.*", priority: 5 }] }),
  };
  const gateway = await startGateway({ config, files });
  const keysOf = async (client, query = "") =>
    (await client.get(`/llm/tasks${query}`)).body.tasks.map(({ task_key }) => task_key);
  expect(await keysOf(gateway)).toEqual(["help.faq.v1"]);
  expect(await keysOf(gateway.as("rostering"))).toEqual(["help.faq.v1", "roster.auto_rebalance.v1"]);
  expect(await keysOf(gateway.as("ops"), "?tag=web&channel=chat")).toEqual(["help.faq.v1"]);
  expect(await keysOf(gateway.as("ops"), "?status=draft")).toEqual(["help.faq.v1.1"]);
  expect((await gateway.get("/llm/tasks/chat.general.v1")).status).toBe(401);
  expect((await gateway.get("/llm/tasks/help.faq.v1")).body).toMatchObject({
    versions: [{ version: "1.0" }],
    required_placeholders: ["Q", "LEVEL"],
    attached: [{ id: "easy", priority: 5 }],
    metadata: { owner: "web" },
    output_model: "Faq",
  });
  expect((await gateway.as("ops").get("/llm/snippets")).body.snippets[0]).toMatchObject({
    id: "easy",
    targets: ["help.faq.v1"],
  });
});
