import { expect, it } from "vitest";
import { LOCAL_CALLER } from "../../../src/gateway/auth/caller.js";
import { readingGrade } from "../../../src/gateway/prompts/reading-grade.js";
import { listAudit } from "../../../src/governance/audit/audit-log.js";
import { changesForEdit } from "../../../src/governance/releases/versions.js";
import { outlineText } from "../../../src/governance/review/outline.js";
import { proposalSchema } from "../../../src/governance/review/proposal-schema.js";
import { key, startGateway, task, template } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { read } from "../../support/temp-dir.js";
import { configFile, enforcingGateway, freshGateway, KIND, kinder, published, signingEnv } from "../support.js";

const codeOf = async (response) => (await response).body.error?.code;

describeEachStore("proposals", ({ env }) => {
  it("holds the diff, prompts, findings and test results, and changes nothing live", async () => {
    const { dir, propose, wording, vendor, as } = await enforcingGateway({ env: await env() });
    const test = "task: notes.tidy.v1\nstyle_tokens: [KIND]\nchecks: [{ contains: never said }]\n";
    const { body } = await propose(
      { ...published(dir, kinder("Be kind to each inmate.")), "prompts/tests/tidy.yaml": test },
      "tech",
    );
    expect(proposalSchema.strict().parse(body)).toMatchObject({
      status: "open",
      missing: ["tech_lead", "clinical_lead"],
      unapproved: [],
      findings: [{ rule: "banned-term" }],
      tests: { total: 1, failed: 1 },
    });
    expect(body.changes.at(-1).diff).toContain("+Be kind to each inmate.");
    expect(body.tasks.map(({ before, after }) => [before, after].map(outlineText))).toEqual([
      ["Be kind. Speak gently.", "Be kind to each inmate."].map(
        (snippet) =>
          `[system]\nBe safe.\n\nKeep secrets.\n\n[user]\nTidy the notes.\n\n${snippet}\n\nIf you are uncertain, respond with \`NEED_CLARIFICATION\`.\n`,
      ),
    ]);
    expect(vendor.requests.at(-1).body.messages[1].content).toContain("each inmate");
    expect(await wording()).toContain("Speak gently.");
    expect((await as("clinical").get(`/llm/proposals/${body.id}`)).body).toEqual(body);
  });

  it("takes each role once when two gateways are asked at once", async () => {
    const first = await freshGateway({ env: await env() });
    const second = await startGateway({ dir: first.dir, env: first.env });
    const { id, content_hash } = (await first.propose()).body;
    const answers = await Promise.all(
      [first, second, first, second].map(({ as }) => as("both").post(`/llm/proposals/${id}/approve`, { content_hash })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 403, 403, 403]);
    expect(
      (await listAudit(first.gateway.store, LOCAL_CALLER)).map(({ action, actor }) => `${actor} ${action}`),
    ).toEqual(["both approved", "author proposed"]);
  });

  it("goes out of date when its base moves", async () => {
    const { dir, propose, decide, merge, approved, as } = await enforcingGateway({ env: await env() });
    const proposal = (await propose(published(dir, kinder()))).body;
    const idsOf = async (status) =>
      (await as("tech").get(`/llm/proposals?status=${status}`)).body.proposals.map(({ id }) => id);
    expect([await idsOf("open"), await idsOf("outdated")]).toEqual([[proposal.id], []]);
    expect(await merge(await approved({ "config/policy.yaml": "banned_terms: []\n" }))).toBe("ok");
    expect([await idsOf("open"), await idsOf("outdated")]).toEqual([[], [proposal.id]]);
    expect(await codeOf(decide("tech", "approve", proposal))).toBe("CONFLICT");
  });

  it("closes on a rejection, which withdraws its approvals", async () => {
    const { propose, decide, newApprovals } = await freshGateway({ env: await env() });
    const proposal = (await propose()).body;
    await decide("tech", "approve", proposal);
    expect(Object.keys(await newApprovals())).toEqual([`prompts/approvals/${proposal.id}.tech_lead.json`]);
    expect(await codeOf(decide("clinical", "reject", proposal))).toBe("INVALID_REQUEST");
    const { body } = await decide("clinical", "reject", proposal, { comment: "Too\0 blunt" });
    expect(body).toMatchObject({
      status: "rejected",
      decisions: [{ verdict: "approved" }, { comment: "Too\0 blunt" }],
    });
    expect(await codeOf(decide("both", "approve", proposal))).toBe("CONFLICT");
    expect(await newApprovals()).toEqual({});
    expect(await codeOf(decide("tech", "approve", { ...proposal, id: "%00" }))).toBe("NOT_FOUND");
  });
});

it("needs two leads' keys, neither the proposer's, and the hash that they saw", async () => {
  const { propose, decide } = await freshGateway();
  const proposal = (await propose({}, "tech")).body;
  for (const name of ["tech", "root", "author", "app"])
    expect(await codeOf(decide(name, "approve", proposal)), name).toBe("FORBIDDEN");
  expect(await codeOf(decide("clinical", "approve", proposal, { role: "tech_lead" }))).toBe("FORBIDDEN");
  expect(await codeOf(decide("both", "approve", { ...proposal, content_hash: "0".repeat(64) }))).toBe("CONFLICT");
  expect((await decide("both", "approve", proposal)).body.missing).toEqual(["clinical_lead"]);
  expect(await codeOf(decide("both", "approve", proposal, { role: "clinical_lead" }))).toBe("FORBIDDEN");
  expect((await decide("clinical", "approve", proposal)).body.status).toBe("approved");
});

it("neither takes nor approves a proposal on an open gateway", async () => {
  const { post } = await startGateway({ env: signingEnv() });
  expect((await post("/llm/proposals")).body.error.message).toContain("cannot tell a proposer from a reviewer");
  expect(await codeOf(post("/llm/proposals/ab/approve", { content_hash: "" }))).toBe("FORBIDDEN");
});

it("shows no wording to a module, or to a key that is held to some tasks", async () => {
  const { merge, as } = await freshGateway();
  await merge(configFile({}, [key("app"), key("narrow", ["author"], { tasks: ["roster.*"] })]));
  for (const name of ["app", "narrow"]) {
    for (const path of ["/llm/prompts", "/llm/proposals"]) expect((await as(name).get(path)).status).toBe(403);
  }
});

it.each([
  ["is not set", ""],
  ["is not a key", "nonsense"],
  ["are not a pair", signingEnv().TIERGATE_SIGNING_KEY],
])("records nothing when the signing key %s", async (cause, TIERGATE_SIGNING_KEY) => {
  const { propose, decide, as } = await freshGateway({ env: { TIERGATE_SIGNING_KEY } });
  const proposal = (await propose()).body;
  expect((await decide("tech", "approve", proposal)).body.error.message).toContain(cause);
  expect((await as("tech").get(`/llm/proposals/${proposal.id}`)).body.decisions).toEqual([]);
});

it("takes only prompts and the policy", async () => {
  const { propose } = await freshGateway();
  for (const path of [
    "../x.md",
    "/prompts/x.md",
    "prompts/../x.md",
    "prompts//x.md",
    "prompts\\..\\x.md",
    "prompts/x.md\n",
    "prompts/x.sh",
    ".env",
    "config/people.csv",
    "config/gateway.yaml",
    "config/models.yaml",
    "prompts/Approvals/x.json",
  ]) {
    expect(await codeOf(propose({ [path]: "" })), path).toBe("INVALID_REQUEST");
  }
});

it("never gives out the people directory", async () => {
  const files = { "config/policy.yaml": "pii: { directory: people.csv }", "config/people.csv": "name\nAroha Ngata\n" };
  const { propose, as } = await freshGateway({ files });
  for (const { text } of [await propose(), await as("author").get("/llm/prompts")]) {
    expect(text).toContain("Be safe.");
    expect(text).not.toMatch(/Aroha|config\/people|gateway\.yaml/);
  }
});

it("refuses what cannot load, and a published version that changes or goes", async () => {
  const { dir, propose } = await enforcingGateway();
  const messageOf = async (changes) => (await propose(changes)).body.error.message;
  expect(await messageOf(kinder("{{#open}}"))).toContain("Unclosed section");
  expect(await messageOf({ "prompts/partials/tone.md": "Be curt." })).toContain("here or in prompts/partials/tone.md");
  const lock = read(dir, "prompts/prompts.lock").replace(/welfare.*\n/, "");
  expect(await messageOf({ [KIND]: null, "prompts/prompts.lock": lock })).toContain(
    "drops the published welfare/kind@1.0",
  );
  expect(await messageOf({ [KIND]: read(dir, KIND).replaceAll("\n", "\r\n") })).toContain("nothing to propose");
});

it("shows in full a draft that a one-line change makes active", async () => {
  const { dir, merge, propose } = await enforcingGateway();
  await merge(task("notes_sort", "Sort the notes.", { status: "draft", attachments: true }));
  const { body } = await propose(published(dir, task("notes_sort", "Sort the notes.", { attachments: true })));
  expect(body.unapproved).toMatchObject([{ text: expect.stringContaining("attachments: true") }]);
  expect(body.tasks).toMatchObject([{ task_key: "notes.sort.v1", before: null }]);
});

it("does not count a task as affected for sharing an unchanged partial", async () => {
  const { dir, propose } = await enforcingGateway({ files: task("notes_sort", "Sort. {{> tone}}") });
  const { body } = await propose(published(dir, task("notes_tidy", "Tidy. {{> tone}}", { version: "1.1" })));
  expect([body.unapproved, body.tasks.map(({ task_key }) => task_key)]).toEqual([[], ["notes.tidy.v1"]]);
});

it("turns an edit of published wording into its next version", async () => {
  const { dir, gateway, merge, approved, wording } = await enforcingGateway();
  const edit = (path, text) => changesForEdit(gateway.live.current(), path, text, {});
  const changes = edit(KIND, read(dir, KIND).replace("Be kind.", "Be warm."));
  expect(Object.keys(changes)).toEqual(["prompts/welfare/kind.v1.1.md", "prompts/prompts.lock"]);
  expect(await merge(await approved(changes))).toBe("ok");
  expect(await wording()).toContain("Be warm.");
  expect(() => edit(KIND, `${read(dir, KIND)}!`)).toThrow("has a newer version");
  const archived = template("system", "privacy", "Keep secrets.", { status: "archived" });
  expect(edit(...Object.entries(archived)[0])).toEqual(archived);
});

it("grades reading by the Flesch–Kincaid formula", () => {
  // 1 sentence, 8 words, 13 syllables.
  expect(readingGrade("The happy worker tidied {{ROOM}} the kitchen before lunch.")).toBe(6.7);
  expect(readingGrade("{{MESSAGE}}")).toBeNull();
});
