// Saves a small gateway folder made by this release, with what its routes answered, for later releases to open.
import { cpSync, existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { sql } from "kysely";
import { expect, it } from "vitest";
import { LOCAL_CALLER } from "../src/gateway/auth/caller.js";
import { saveRun } from "../src/governance/evals/history.js";
import { runTests } from "../src/governance/evals/run-tests.js";
import { readTests } from "../src/governance/evals/test-file.js";
import { VERSION } from "../src/platform/package.js";
import { CALL, freshGateway, kinder, published } from "../test/governance/support.js";
import { task } from "../test/support/gateway.js";
import { writeFiles } from "../test/support/temp-dir.js";

const TARGET = `test/fixtures/stores/${VERSION}`;
const FILES = {
  ...task("notes_recall", "{{NOTE}} {{MEM}}"),
  "prompts/tests/tidy.yaml": "task: notes.tidy.v1\nstyle_tokens: [KIND]\nchecks: [{ pattern: OK }]\n",
};

it(`writes ${TARGET}`, async () => {
  expect(existsSync(TARGET), "A released fixture is never replaced").toBe(false);
  const { as, dir, vendor, gateway, approved } = await freshGateway({ files: FILES });
  const root = as("root");
  await root.post("/llm/memory", { scope: "house", text: "Swimming lessons are on Fridays." });
  vendor.reply("[PERSON_1] swam.", { status: 500 });
  const note = { task_key: "notes.recall.v1", payload: { NOTE: "Aroha Ngata swam." } };
  const { id } = (await root.invoke(note, { headers: { "idempotency-key": "first" } })).body;
  await root.invoke(CALL);
  await root.invoke({ task_key: "no.such.v1" });
  const snapshot = gateway.live.current();
  const { tests } = readTests(snapshot.files);
  await saveRun(gateway.store, await runTests({ gateway, snapshot, caller: LOCAL_CALLER, tests }));
  await approved(published(dir, kinder()));
  await root.post("/llm/tasks/notes.tidy.v1/disable", { reason: "Under review" });

  const day = new Date().toISOString().slice(0, 10);
  const [proposal] = (await root.get("/llm/proposals")).body.proposals;
  const paths = [`/llm/calls?to=${day}`, `/llm/calls/${id}`, `/llm/usage?from=${day}&to=${day}&group_by=task`];
  const answers = {};
  for (const path of [...paths, `/llm/proposals/${proposal.id}`, "/llm/tasks"])
    answers[path] = (await root.get(path)).body;

  for (const folder of ["prompts", "config"]) cpSync(join(dir, folder), join(TARGET, folder), { recursive: true });
  writeFiles(TARGET, { "answers.json": `${JSON.stringify(answers, null, 2)}\n` });
  mkdirSync(join(TARGET, "data"));
  await sql`vacuum into ${join(TARGET, "data/tiergate.db")}`.execute(gateway.store.db);
});
