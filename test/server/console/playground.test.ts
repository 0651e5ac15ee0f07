import { expect, it } from "vitest";
import { startGateway, task } from "../../support/gateway.js";
import { signedIn, startConsole, visitor } from "./site.js";

const variables = {
  COUNT: { type: "integer" },
  URGENT: { type: "boolean" },
  SHIFT: { enum: ["am", "pm"] },
  STAFF: { type: "array" },
  DOSE: {},
};
const files = task("notes_form", "{{COUNT}}|{{URGENT}}|{{SHIFT}}|{{STAFF}}|{{DOSE}}", { variables });
const filled = {
  "payload.COUNT": "0",
  "payload.URGENT": "false",
  "payload.SHIFT": "pm",
  "payload.STAFF": '[{"name": "Aroha Ngata"}]',
  "payload.DOSE": "1.10",
};
const PAGE = "/playground/notes.form.v1";

it("reads each field as its type, and previews the redacted prompt without calling a model", async () => {
  const { url, vendor } = await startGateway({ files });
  const { text } = await visitor(url).post(PAGE, { ...filled, style_tokens: "PLAIN" });
  expect(text).toContain('Situation 0|false|pm|[{"name":" [PERSON_1] "}]|1.10 Tier 3 · Welfare Write so that');
  expect(text).toMatch(/Why each was hidden.*\[PERSON_1\] PERSON 0\.98 in a field of names/);
  expect(vendor.requests).toEqual([]);
});

it.each([
  [{ "payload.COUNT": "" }, "Fill in COUNT to see the prompt"],
  [{ "payload.COUNT": "many" }, /COUNT.*must be integer/],
  [{ "payload.STAFF": "[oops" }, "STAFF is not valid JSON"],
])("says what is wrong with %j and keeps what was typed", async (wrong, advice) => {
  const { text } = await visitor((await startGateway({ files })).url).post(PAGE, { ...filled, ...wrong });
  expect(text).toMatch(advice);
  expect(text).toContain("1.10");
});

it("runs a task with no script, as a call of the author's key", async () => {
  const gateway = await startConsole({ files });
  gateway.vendor.reply("Ask [PERSON_1].");
  const { text } = await (await signedIn(gateway.url, "author")).post(`${PAGE}/run`, filled);
  expect(text).toContain("Ask Aroha Ngata.");
  expect(JSON.stringify(gateway.sent())).not.toContain("Aroha");
  expect(await gateway.as("operator").calls()).toMatchObject([{ module: "author", status: "ok" }]);
});

it("lets a reviewer preview and not run", async () => {
  const { url, vendor } = await startConsole({ files });
  const browser = await signedIn(url, "clinical_lead");
  expect((await browser.post(PAGE, filled)).text).toMatch(/Running one takes the role of author.*Tier 1/);
  expect((await browser.post(`${PAGE}/run`, filled)).status).toBe(403);
  expect(vendor.requests).toEqual([]);
});

it("keeps drafts from a module's key", async () => {
  const { url } = await startConsole({ files: task("notes_new", "Unreleased", { status: "draft" }) });
  expect((await (await signedIn(url, "author")).post("/playground/notes.new.v1")).text).toContain("Unreleased");
  expect((await (await signedIn(url, "rostering")).post("/playground/notes.new.v1")).status).toBe(403);
});
