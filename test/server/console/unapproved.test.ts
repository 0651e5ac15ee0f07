import { expect, it } from "vitest";
import { stringify } from "yaml";
import { enforcingGateway, kinder, published } from "../../governance/support.js";
import { task, template } from "../../support/gateway.js";
import { signedIn } from "./site.js";

it("sends no draft to a vendor from Run tests while approvals are enforced", async () => {
  const test = (task, check = { contains: "OK" }) => stringify({ task, checks: [check] });
  const files = {
    ...task("notes_new", "Unread task.", { status: "draft" }),
    ...task("notes_tidy", "Unread version.", { version: "1.1", status: "draft" }),
    ...task("notes_judge", "Unread judge of {{input.output}}", { status: "draft" }),
    "prompts/tests/new.yaml": test("notes.new.v1"),
    "prompts/tests/pinned.yaml": test("notes.tidy.v1.1"),
    "prompts/tests/judged.yaml": test("notes.tidy.v1", { evaluator: "notes.judge.v1" }),
    "prompts/tests/plain.yaml": test("notes.tidy.v1"),
  };
  const { url, vendor } = await enforcingGateway({ files });
  // The first proposal has run the tests already.
  const earlier = vendor.requests.length;
  const author = await signedIn(url, "author");
  expect(await author.post("/tasks/notes.new.v1/runs")).toMatchObject({
    status: 403,
    text: expect.stringContaining("Only approved, active wording runs"),
  });
  const { location } = await author.post("/tasks/notes.tidy.v1/runs");
  expect((await author.get(location.replace("/console", ""))).text).toContain("plain Passed");
  expect(JSON.stringify(vendor.requests.slice(earlier).map(({ body }) => body))).not.toContain("Unread");
});

const kind = (version, status) => template("welfare", "kind", "Be curt.", { version, status, style_token: "KIND" });

it.each([
  ["an archived version", kind("1.1", "archived"), kind("1.2"), /Version 1\.0 to 1\.2/],
  ["its own draft", kind("1.1", "draft"), kinder("Be curt."), /Version 1\.0 to 1\.1/],
  [
    "a draft, when nothing is in force",
    task("notes_new", "Be curt.", { status: "draft" }),
    task("notes_new", "Be curt.", { version: "1.1" }),
    /notes_new\.v1\.1\.md New/,
  ],
])("does not compare a new version with %s", async (_, files, changes, note) => {
  const { dir, url, propose } = await enforcingGateway({ files });
  const { id } = (await propose(published(dir, changes))).body;
  const { html, text } = await (await signedIn(url, "clinical")).get(`/review/${id}`);
  expect(text).toMatch(note);
  expect(html.slice(html.indexOf("What changes"), html.indexOf("Its "))).toMatch(/<ins>[^<]*curt/);
});
