import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { PACKAGE_DIR } from "../../src/platform/package.js";
import { startProcess, tiergate } from "../support/cli.js";
import { gatewayFolder, key, startGateway, task } from "../support/gateway.js";
import { tempDir, writeFiles } from "../support/temp-dir.js";

const FILES = {
  ...task("visit_plan", "{{WHO}} {{DAYS}} {{#stops}}{{place}}{{/stops}}", {
    description: "Ends a comment */ and goes on",
    variables: { WHO: { type: "string" }, DAYS: { type: "integer", default: 1 } },
    variants: { short: { body: "{{WHO}}" } },
    output_schema: {
      type: "object",
      required: ["legs"],
      properties: { legs: { type: "array", items: { $ref: "#/$defs/leg" } }, "odd name": { type: ["string", "null"] } },
      $defs: { leg: { type: "object", required: ["km"], properties: { km: { type: "number" } } } },
    },
  }),
  ...task("visit_next", "x", { status: "draft" }),
};

/** The compiler fails on each line under `@ts-expect-error` that has no error, so this checks both ways. */
const PROGRAM = `
import { createClient } from "tiergate/client";
import { parseOutput, type Tasks } from "./tasks.js";

const client = createClient<Tasks>();
const answer = await client.invoke({ task_key: "visit.plan.v1", payload: { WHO: "a" }, variant: "short" });
await client.invoke({ task_key: "visit.plan.v1.0", payload: { WHO: "a", DAYS: null, stops: [{ place: 1 }] } });
if (answer.status === "ok") answer.output.legs[0]?.km satisfies number | undefined;
for await (const event of client.stream({ task_key: "incident.triage.v1", payload: { REPORT: "a" } })) {
  if (event.type === "done" && event.answer.status === "ok") event.answer.output.urgency satisfies "now" | "today" | "routine";
}
parseOutput["visit.plan.v1"]("")["odd name"] satisfies string | null | undefined;
await createClient().invoke({ task_key: "any.thing.v9" });

// @ts-expect-error: a wrong key
await client.invoke({ task_key: "visit.plans.v1", payload: { WHO: "a" } });
// @ts-expect-error: a draft
await client.invoke({ task_key: "visit.next.v1" });
// @ts-expect-error: a missing placeholder
await client.invoke({ task_key: "roster.auto_rebalance.v1", payload: { STAFF_SHORTFALL: 2 } });
// @ts-expect-error: no payload
await client.preview({ task_key: "visit.plan.v1" });
// @ts-expect-error: a wrong type
await client.jobs.submit({ task_key: "visit.plan.v1", payload: { WHO: "a", DAYS: "2" } });
// @ts-expect-error: an unknown variant
await client.invoke({ task_key: "visit.plan.v1", payload: { WHO: "a" }, variant: "long" });
// @ts-expect-error: a misread field
if (answer.status === "ok") answer.output.leg;
// @ts-expect-error: an output read without looking at the status
answer.output.legs;
`;

/** The client declares its types by hand, to need no library. These lines hold them to the routes' schemas. */
const AGREEMENT = `
import type { Answer, InvokeRequest } from "tiergate/client";
import type { Answer as Served } from "./node_modules/tiergate/dist/gateway/calls/event.js";
import type { invokeRequestSchema } from "./node_modules/tiergate/dist/gateway/pipeline/request.js";

type Taken = (typeof invokeRequestSchema)["_zod"]["input"];
type Sent = InvokeRequest<string, { payload: Record<string, unknown>; output: unknown; variant: string; config: string }>;
export const answersAgree = (answer: Answer): Served => answer;
export const everyFieldIsDeclared = (field: keyof Served): keyof Answer => field;
export const requestsAgree = (request: Sent): Taken => request;
export const everyOptionIsDeclared = (field: Exclude<keyof Taken, "stream">): keyof Sent => field;
`;

it("writes types under which right calls compile and wrong ones do not", async () => {
  const compilerOptions = { strict: true, module: "NodeNext", target: "ES2022", skipLibCheck: true, types: [] };
  const project = tempDir({
    "package.json": '{"type":"module"}',
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "program.ts": PROGRAM,
    "agreement.ts": AGREEMENT,
  });
  mkdirSync(join(project, "node_modules"));
  symlinkSync(PACKAGE_DIR, join(project, "node_modules/tiergate"));
  await tiergate(["generate", "--dir", gatewayFolder({ files: FILES }), "--out", "tasks.ts"], { cwd: project });
  const node = (...args) => startProcess(process.execPath, args, { cwd: project }).exited;
  expect(await node(join(PACKAGE_DIR, "node_modules/typescript/bin/tsc"))).toEqual({ code: 0, stdout: "", stderr: "" });

  const parsing = `const parse = (await import("./tasks.js")).parseOutput["visit.plan.v1"];
    console.log(parse('{"legs":[{"km":2}]}').legs[0].km);
    try { parse({ legs: [{}] }) } catch (error) { console.log(error.code, error.message) }`;
  expect((await node("--input-type=module", "-e", parsing)).stdout).toBe(
    "2\nOUTPUT_INVALID The output breaks its schema: legs[0].km is missing.\n",
  );
});

it("writes the same from a running gateway, and tells when the file is stale", async () => {
  const { dir, url } = await startGateway({ files: FILES, config: { keys: [key("app")] } });
  const generate = (...args) => tiergate(["generate", "--out", "tasks.ts", ...args], { cwd: dir });
  expect((await generate("--url", url, "--key", "app-key")).code).toBe(0);
  const written = readFileSync(join(dir, "tasks.ts"), "utf8");
  writeFiles(dir, { "tasks.ts": written.replaceAll("\n", "\r\n") });
  expect((await generate("--check")).code).toBe(0);

  writeFiles(dir, task("visit_extra", "{{A}}"));
  expect(await generate("--check")).toMatchObject({ code: 1, stderr: expect.stringContaining("does not match") });
  expect((await generate("--url", url)).stderr).toContain("no active task");

  writeFiles(dir, { "tasks.ts": "my own code" });
  expect((await generate()).code).toBe(1);
  expect(readFileSync(join(dir, "tasks.ts"), "utf8")).toBe("my own code");
});
