import { expect, it } from "vitest";
import { readFolder } from "../../../src/gateway/snapshot/read-folder.js";
import { signApproval } from "../../../src/governance/approvals/approval.js";
import { signingKey } from "../../../src/governance/approvals/signing.js";
import { key, startGateway, task, template } from "../../support/gateway.js";
import { read, writeFiles } from "../../support/temp-dir.js";
import {
  configFile,
  enforcingGateway,
  freshGateway,
  KEYS,
  KIND,
  kinder,
  published,
  signingEnv,
  writeRelocked,
} from "../support.js";

const BOTH = "lacks the approval of tech_lead and clinical_lead";
const PRIVACY = "prompts/system/privacy.v1.0.md";
const TIDY = "prompts/situation/notes_tidy.v1.0.md";

const mapApprovals = (files, edit) =>
  Object.fromEntries(
    Object.entries(files).map(([path, text]) => [
      path,
      path.endsWith(".json") ? JSON.stringify(edit(JSON.parse(text))) : text,
    ]),
  );

it("does not start unapproved, and starts once a fresh install has its first approval", async () => {
  const { dir, env, approved } = await freshGateway();
  writeFiles(dir, configFile({ enforce: true }));
  await expect(startGateway({ dir, env })).rejects.toThrow(
    /kind.v1.0.md:1: This wording lacks.*Leave governance.enforce false/s,
  );
  writeFiles(dir, await approved());
  await expect(startGateway({ dir, env: {} })).rejects.toThrow("TIERGATE_PUBLIC_KEY is not set");
  const started = await startGateway({ dir, env: { TIERGATE_PUBLIC_KEY: env.TIERGATE_PUBLIC_KEY } });
  expect((await started.get("/healthz")).body.status).toBe("ok");
});

it.each([
  ["editing a snippet", KIND, template("welfare", "kind", "Be curt. {{> tone}}", { style_token: "KIND" })],
  ["removing a snippet", KIND, { [KIND]: null }],
  ["removing a System template", PRIVACY, { [PRIVACY]: null }],
  ["archiving one", PRIVACY, template("system", "privacy", "Keep secrets.", { status: "archived" })],
  ["making one a draft", PRIVACY, template("system", "privacy", "Keep secrets.", { status: "draft" })],
  ["adding one", "prompts/system/extra.v1.0.md", template("system", "extra", "Be curt.")],
  [
    "adding a snippet",
    "prompts/welfare/curt.v1.0.md",
    template("welfare", "curt", "Be curt.", { attach: [{ task: "*" }] }),
  ],
  ["editing a partial", "prompts/partials/tone.md", { "prompts/partials/tone.md": "Be curt." }],
  ["shadowing a partial", "prompts/partials/notes/tone.md", { "prompts/partials/notes/tone.md": "Be curt." }],
  ["editing the policy", "config/policy.yaml", { "config/policy.yaml": "pii: { actions: { PERSON: allow } }" }],
  ["removing the policy", "config/policy.yaml", { "config/policy.yaml": null }],
  ["editing a task", TIDY, task("notes_tidy", "Be curt.")],
])("refuses %s, even with a lock to match", async (_, path, files) => {
  const { dir, merge, wording } = await enforcingGateway();
  const before = await wording();
  writeRelocked(dir, files);
  expect((await merge()).split("\n")).toContainEqual(expect.stringMatching(`^${path}:1: .* ${BOTH}`));
  expect(await wording()).toBe(before);
});

it("serves an approved removal", async () => {
  const { merge, approved, wording } = await enforcingGateway();
  expect(await merge(await approved(template("system", "privacy", "Keep secrets.", { status: "archived" })))).toBe(
    "ok",
  );
  expect(await wording()).not.toContain("Keep secrets.");
});

it("refuses approved wording that differs from the lock", async () => {
  const { dir, merge } = await enforcingGateway();
  const lock = read(dir, "prompts/prompts.lock");
  expect(await merge({ "prompts/prompts.lock": lock.replace(/(kind@1.0: )\w+/, `$1${"a".repeat(64)}`) })).toContain(
    "has changed since",
  );
  expect(await merge({ "prompts/prompts.lock": null })).toContain("not in the lock");
});

it.each([
  ["turn governance.enforce off", configFile({ enforce: false })],
  ["take clinical_lead out", configFile({ enforce: true, situation_approvals: ["tech_lead"] })],
  ['add "me" as a clinical_lead', configFile({ enforce: true }, [...KEYS, key("me", ["clinical_lead"])])],
  ['add "tech" as a tech_lead', configFile({ enforce: true }, [key("other", ["tech_lead"], { name: "tech" })])],
])("lets no reload %s", async (change, files) => {
  expect(await (await enforcingGateway()).merge(files)).toContain(`A reload cannot ${change}`);
});

it("points to the line of each change that a reload cannot make", async () => {
  const files = configFile({ enforce: false }, [...KEYS, key("me", ["tech_lead"])]);
  const lineOf = (text) => files["config/gateway.yaml"].split("\n").findIndex((line) => line.includes(text)) + 1;
  const message = await (await enforcingGateway()).merge(files);
  expect(message).toContain(`gateway.yaml:${lineOf("enforce:")}: A reload cannot turn`);
  expect(message).toContain(`gateway.yaml:${lineOf("name: me")}: A reload cannot add`);
});

it("reloads what needs no approval: drafts, a module's key, and a lead's revocation", async () => {
  const { merge, as } = await enforcingGateway();
  const keys = [...KEYS.filter(({ name }) => name !== "tech"), key("new")];
  expect(
    await merge({ ...configFile({ enforce: true }, keys), ...task("notes_new", "Unread.", { status: "draft" }) }),
  ).toBe("ok");
  expect((await as("tech").get("/llm/proposals")).status).toBe(401);
  expect((await as("root").invoke({ task_key: "notes.new.v1" })).body.error.code).toBe("PROMPT_NOT_ACTIVE");
});

it.each([
  ["CRLF and a BOM", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
])("keeps wording approved when it is saved with %s", async (_, save) => {
  const { dir, env } = await enforcingGateway();
  writeFiles(dir, Object.fromEntries([...readFolder(dir)].map(([path, text]) => [path, save(text)])));
  expect((await (await startGateway({ dir, env })).get("/healthz")).body.status).toBe("ok");
});

it("rolls back to earlier approved wording", async () => {
  const { dir, merge, approved, wording } = await enforcingGateway();
  const lock = read(dir, "prompts/prompts.lock");
  const added = await approved(published(dir, kinder()));
  expect(await merge(added)).toBe("ok");
  expect(await wording()).toContain("Be very kind.");
  expect(await merge({ "prompts/welfare/kind.v1.1.md": null, "prompts/prompts.lock": lock })).toContain(BOTH);
  const removed = Object.fromEntries(Object.keys(added).map((path) => [path, null]));
  expect(await merge({ ...removed, "prompts/prompts.lock": lock })).toBe("ok");
  expect(await wording()).toContain("Be kind. Speak gently.");
});

it("takes no approval for other content or another path", async () => {
  const { dir, merge, approved } = await enforcingGateway();
  const files = await approved(published(dir, kinder()));
  writeRelocked(dir, { ...files, ...kinder("Be curt.") });
  expect(await merge()).toContain(BOTH);
  const moved = "prompts/welfare/old/kind.v1.1.md";
  writeRelocked(dir, { "prompts/welfare/kind.v1.1.md": null, [moved]: Object.values(kinder())[0] });
  expect(await merge()).toContain(`${moved}:1: This wording ${BOTH}`);
  const repointed = mapApprovals(files, (approval) =>
    JSON.parse(JSON.stringify(approval).replace("welfare/kind.v1.1", "welfare/old/kind.v1.1")),
  );
  expect(await merge({ ...repointed, "prompts/welfare/kind.v1.1.md": null })).toContain("This approval was edited");
});

it("takes no signature by another key, until the environment trusts it", async () => {
  const { dir, env, merge, approved } = await enforcingGateway();
  const other = signingEnv();
  const files = await approved(published(dir, kinder()));
  expect(
    await merge(mapApprovals(files, ({ signature, ...statement }) => signApproval(statement, signingKey(other)))),
  ).toContain("signed by a key that is not trusted");
  const trusting = await startGateway({
    dir,
    env: { TIERGATE_PUBLIC_KEY: `${env.TIERGATE_PUBLIC_KEY},${other.TIERGATE_PUBLIC_KEY}` },
  });
  expect((await trusting.get("/healthz")).body.status).toBe("ok");
});

it.each([
  ["by one key", { reviewer: "tech" }],
  ["in one role", { role: "tech_lead" }],
  ["with one by the proposer", { reviewer: "author" }],
  ["from two proposals", { proposal: "another" }],
])("does not count two well-signed approvals %s", async (_, change) => {
  const { dir, env, merge, approved } = await enforcingGateway();
  const resign = ({ signature, ...statement }) =>
    signApproval({ ...statement, ...(statement.role === "clinical_lead" && change) }, signingKey(env));
  expect(await merge(mapApprovals(await approved(published(dir, kinder())), resign))).toMatch(
    /lacks the approval of \w+_lead\./,
  );
});

it("follows the rule for situation templates, which never reaches the other tiers", async () => {
  const { dir, merge, approved } = await enforcingGateway({ governance: { situation_approvals: ["tech_lead"] } });
  const changes = published(dir, task("notes_sort", "Sort the notes."));
  const files = await approved(changes, ["tech"]);
  expect(await merge(changes)).toContain("lacks the approval of tech_lead.");
  expect(await merge(files)).toBe("ok");
  expect(await merge(await approved(published(dir, kinder()), ["tech"]))).toContain(
    "lacks the approval of clinical_lead.",
  );
});

it("goes back to an earlier core only when that is approved again", async () => {
  const { dir, merge, approved, wording } = await enforcingGateway();
  expect(await merge(await approved(published(dir, template("system", "extra", "Ask first."))))).toBe("ok");
  const archived = template("system", "extra", "Ask first.", { status: "archived" });
  expect(await merge(archived)).toContain(`extra.v1.0.md:1: Removing or archiving this file ${BOTH}`);
  expect(await merge(await approved(archived, ["tech"]))).toContain("lacks the approval of clinical_lead.");
  expect(await wording()).toContain("Ask first.");
  expect(await merge(await approved(archived))).toBe("ok");
  expect(await wording()).not.toContain("Ask first.");
});

it("asks for no approval to retire a task or to restore it, as enforcement does not", async () => {
  const { merge, propose } = await enforcingGateway();
  for (const settings of [{ status: "archived" }, {}]) {
    const changes = task("notes_tidy", "Tidy the notes.", settings);
    expect((await propose(changes)).body).toMatchObject({ status: "approved", needs: [] });
    expect(await merge(changes)).toBe("ok");
  }
});

it("shows a partial of the core that a task with no need of approval also includes", async () => {
  const files = { ...task("notes_tidy", "Tidy. {{> tone}}") };
  const { propose } = await freshGateway({ governance: { situation_approvals: [] }, files });
  expect((await propose()).body.unapproved).toContainEqual({ path: "prompts/partials/tone.md", text: "Speak gently." });
});

it("shows both leads a partial that one approved for a task, when the core takes it in", async () => {
  const files = { ...task("notes_tidy", "Tidy. {{> own}}"), "prompts/partials/own.md": "Be brief." };
  const { dir, propose } = await enforcingGateway({ governance: { situation_approvals: ["tech_lead"] }, files });
  const { unapproved } = (await propose(published(dir, kinder("{{> own}}")))).body;
  expect(unapproved).toEqual([{ path: "prompts/partials/own.md", text: "Be brief." }]);
});
