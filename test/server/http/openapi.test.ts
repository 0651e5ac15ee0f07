import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, it } from "vitest";
import { chat, ROSTER_CALL, startGateway } from "../../support/gateway.js";

it("describes what the routes really take and give", async () => {
  const { get, request, invoke } = await startGateway();
  const api = (await get("/openapi.json")).body;
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  const faultsOf = ({ content }, value) => {
    const validate = ajv.compile({ ...content["application/json"].schema, components: api.components });
    return validate(value) ? [] : validate.errors;
  };
  const { id } = (await invoke(ROSTER_CALL)).body;
  await invoke({ task_key: "no.such.v1" });

  for (const [method, path, body] of [
    ["post", "/llm/invoke", ROSTER_CALL],
    ["post", "/llm/preview", ROSTER_CALL],
    ["post", "/llm/memory", { scope: "s", text: "t" }],
    ["post", "/v1/chat/completions", { model: "chat.general.v1", messages: [{ role: "user", content: "hi" }] }],
    ...[
      "/llm/tasks",
      "/llm/tasks/{key}",
      "/llm/tasks/{key}/variants",
      "/llm/snippets",
      "/llm/calls",
      "/llm/calls/{id}",
      "/llm/usage",
      "/v1/models",
      "/healthz",
      "/readyz",
    ].map((path) => ["get", path]),
  ]) {
    const operation = api.paths[path][method];
    const response = await request(method, path.replace("{key}", "incident.triage.v1").replace("{id}", id), body);
    expect(faultsOf(operation.responses[response.status], response.body), path).toEqual([]);
    if (body) expect(faultsOf(operation.requestBody, body), path).toEqual([]);
  }

  expect(JSON.stringify(api).match(/"pattern":"[^"]*\/[a-z]+"/g), "a pattern with its flags").toBeNull();

  const { requestBody, responses } = api.paths["/llm/invoke"].post;
  expect(api.paths["/llm/jobs"].post.parameters).toMatchObject([{ in: "header", name: "Idempotency-Key" }]);
  const bad = chat("hi", { history: [{ role: "system", content: "x" }] });
  expect(faultsOf(requestBody, bad)).not.toEqual([]);
  expect(faultsOf(responses.default, (await invoke(bad)).body)).toEqual([]);
});
