import { expect, it } from "vitest";
import { key, matrixFor, startGateway } from "../support/gateway.js";
import { describeEachStore } from "../support/stores.js";

const summary = (scope) => ({
  task_key: "shift.note_summary.v1",
  payload: { SHIFT_NOTE: "Aroha Ngata went swimming." },
  memory: { scope },
});

describeEachStore("memory", ({ env }) => {
  it("recalls within one module's scope, redacted, until it is forgotten", async () => {
    const { as, sent } = await startGateway({ env: await env(), config: { keys: [key("notes"), key("other")] } });
    const { id } = (await as("notes").post("/llm/memory", { scope: "p1", text: "Aroha Ngata enjoys swimming." })).body;
    await as("notes").post("/llm/memory", { scope: "p1", text: "The invoice is overdue." });
    const prompt = async (caller, scope) => {
      await as(caller).invoke(summary(scope));
      return sent()[1].content;
    };

    expect(await prompt("notes", "p1")).toContain("<untrusted>- [PERSON_1] enjoys swimming.</untrusted>");
    expect(await prompt("notes", "p2")).not.toContain("Earlier notes");
    expect(await prompt("other", "p1")).not.toContain("Earlier notes");
    expect((await as("other").request("DELETE", `/llm/memory/${id}`)).status).toBe(404);
    expect((await as("notes").request("DELETE", `/llm/memory/${id}`)).status).toBe(200);
    expect(await prompt("notes", "p1")).not.toContain("Earlier notes");
  });
});

it("redacts what goes to an embedding model, and logs its cost wherever it arises", async () => {
  const models = (vendor) => {
    const matrix = matrixFor(vendor, { embeddings: "vectors" });
    return { ...matrix, models: { ...matrix.models, vectors: { provider: "fake", model: "v", price: { input: 1 } } } };
  };
  const { post, invoke, preview, vendor, calls } = await startGateway({ models });
  await post("/llm/memory", { scope: "p1", text: "Aroha Ngata went swimming twice." });
  await invoke({ ...summary("p1"), payload: {} });
  await preview(summary("p1"));
  await invoke(summary("p1"));

  expect(JSON.stringify(vendor.requests)).not.toContain("Ngata");
  expect((await calls()).map(({ task_key, status, cost_usd }) => [task_key, status, cost_usd]).reverse()).toEqual([
    ["memory.store", "ok", 0.00001],
    ["shift.note_summary.v1", "rejected", 0],
    ["shift.note_summary.v1", "ok", 0.00001],
    ["shift.note_summary.v1", "ok", 0.00003],
  ]);
});
