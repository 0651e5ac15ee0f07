import { join } from "node:path";
import { expect, it } from "vitest";
import { startProcess } from "../../support/cli.js";
import { key, matrixFor, startGateway, task } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { writeFiles } from "../../support/temp-dir.js";

const summary = (scope) => ({
  task_key: "shift.note_summary.v1",
  payload: { SHIFT_NOTE: "Aroha Ngata went swimming." },
  memory: { scope },
});

function models(vendor) {
  const matrix = matrixFor(vendor, { embeddings: "vectors" });
  return { ...matrix, models: { ...matrix.models, vectors: { provider: "fake", model: "v", price: { input: 1 } } } };
}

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

it("gives an embedding model only the values that the prompt holds, redacted as they are there", async () => {
  const policy = { "config/policy.yaml": "pii: { actions: { PHONE: block } }" };
  const files = { ...task("a_b", "{{RECORD}} DOB: {{D}} {{MEM}}"), ...policy };
  const { post, invoke, vendor } = await startGateway({ models, files });
  await post("/llm/memory", { scope: "s", text: "A note." });
  const ask = (RECORD, query = undefined) => {
    vendor.reset();
    return invoke({
      task_key: "a.b.v1",
      payload: { RECORD, D: "4/3/80", UNUSED: "left out" },
      memory: { scope: "s", query },
    });
  };

  await ask({ password: "tulip99", mrn: "A-88231", likes: "swimming" });
  expect(vendor.requests[0].body.input).toEqual([
    '{"password":"[SECRET_1]","mrn":"[ID_1]","likes":"swimming"}\n[DOB_1]',
  ]);
  await ask({ mrn: "A-88231" }, "notes on A-88231");
  expect(vendor.requests[0].body.input).toEqual(["notes on [ID_1]"]);
  expect([(await ask({ phone: "95551234" })).status, vendor.requests]).toEqual([422, []]);
});

it("hides what a snippet's writer named as personal in every later call", async () => {
  const lexical = await startGateway();
  const known = [{ type: "ID", value: "heron nine" }];
  await lexical.post("/llm/memory", { scope: "p1", text: "Keeps swimming things in heron nine.", pii: { known } });
  await lexical.stop();
  writeFiles(lexical.dir, { "config/models.yaml": JSON.stringify(models(lexical.vendor)) });

  const { invoke, vendor, sent } = await startGateway({ dir: lexical.dir, vendor: lexical.vendor });
  await invoke(summary("p1"));
  expect(vendor.requests[1].body.input).toEqual(["Keeps swimming things in [ID_1]."]);
  expect(sent()[1].content).toContain("Keeps swimming things in [ID_1].");
});

it("leaves no trace of a forgotten snippet in the embedded store's files", async () => {
  const { post, request, dir } = await startGateway();
  const { id } = (await post("/llm/memory", { scope: "s", text: "Afraid of thunderstorms." })).body;
  // Opening the files in this process would drop the locks that the store holds on them.
  const search = 'fs.readdirSync(".").filter((file) => fs.readFileSync(file).includes("thunderstorms")).join()';
  const filesWithIt = async () =>
    (await startProcess(process.execPath, ["-p", search], { cwd: join(dir, "data") }).exited).stdout.trim();
  expect(await filesWithIt()).not.toBe("");
  await request("DELETE", `/llm/memory/${id}`);
  expect(await filesWithIt()).toBe("");
});

it("leaves the payload's style tokens out of the default query", async () => {
  const { post, invoke, sent } = await startGateway();
  for (const text of ["Likes plain toast.", "Enjoys swimming."]) await post("/llm/memory", { scope: "p1", text });
  const call = summary("p1");
  await invoke({ ...call, payload: { ...call.payload, style_tokens: ["PLAIN"] } });
  expect(sent()[1].content).toContain("Enjoys swimming.");
  expect(sent()[1].content).not.toContain("toast");
});
