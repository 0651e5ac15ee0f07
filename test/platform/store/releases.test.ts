import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { verifyAudit } from "../../../src/governance/audit/audit-log.js";
import { listRuns } from "../../../src/governance/evals/history.js";
import { VERSION } from "../../../src/platform/package.js";
import { startGateway } from "../../support/gateway.js";
import { tempDir } from "../../support/temp-dir.js";

const FIXTURES = "test/fixtures/stores";

it("has a store made by this release", () => {
  expect(readdirSync(FIXTURES)).toContain(VERSION);
});

it.each(readdirSync(FIXTURES))("opens the folder and store of release %s whole", async (release) => {
  const dir = tempDir();
  cpSync(join(FIXTURES, release), dir, { recursive: true });
  const { as, gateway } = await startGateway({ dir });
  const root = as("root");
  for (const [path, answer] of Object.entries(JSON.parse(readFileSync(join(dir, "answers.json"), "utf8")))) {
    expect((await root.get(path)).body, path).toMatchObject(answer);
  }
  const recalled = await root.preview({
    task_key: "notes.recall.v1",
    payload: { NOTE: "lessons" },
    memory: { scope: "house" },
  });
  expect(recalled.text).toContain("Swimming lessons are on Fridays.");
  expect(await listRuns(gateway.store)).toMatchObject([{ status: "passed" }]);
  expect(await verifyAudit(gateway.store)).toMatchObject({ entries: 4, fault: null });
  await gateway.runningCalls.heartbeat();

  const { request_id } = (await root.invoke({ task_key: "notes.tidy.v1" })).body.error;
  expect((await root.calls())[0]).toMatchObject({ id: request_id, error_code: "PROMPT_NOT_ACTIVE" });
});
