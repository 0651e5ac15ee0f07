import { cpSync, existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import {
  assertUpToDate,
  localChanges,
  pullInto,
  recordSyncedFiles,
} from "../../../src/governance/review/sync-folder.js";
import { tiergate } from "../../support/cli.js";
import { template } from "../../support/gateway.js";
import { read, tempDir, writeFiles } from "../../support/temp-dir.js";
import { commitAll, describeWithGit, enforcingGateway, git, kinder, published } from "../support.js";

const live = (files) => ({ snapshot: "", files, approvals: {} });
const partials = (texts) =>
  Object.fromEntries(Object.entries(texts).map(([name, text]) => [`prompts/partials/${name}.md`, text]));
const paths = (...names) => names.map((name) => `prompts/partials/${name}.md`);

function workingCopy({ dir: served, url }) {
  const dir = tempDir();
  for (const folder of ["prompts", "config"]) cpSync(join(served, folder), join(dir, folder), { recursive: true });
  const run = (name, ...args) => tiergate(args, { cwd: dir, env: { TIERGATE_URL: url, TIERGATE_KEY: `${name}-key` } });
  return { dir, run };
}

it("brings files that are behind up to date, and overwrites no local edit", () => {
  const dir = tempDir();
  pullInto(dir, "url", live(partials({ behind: "1", edited: "1", deleted: "1", dropped: "1" })));
  writeFiles(dir, partials({ edited: "mine", deleted: null, own: "mine", clash: "mine" }));
  expect(
    pullInto(dir, "url", live(partials({ behind: "2", edited: "2", deleted: "2", clash: "2", fresh: "2" }))),
  ).toEqual({
    written: paths("behind", "fresh"),
    removed: paths("dropped"),
    kept: paths("clash", "deleted", "edited", "own"),
  });
  expect(paths("behind", "edited", "clash").map((path) => read(dir, path))).toEqual(["2", "mine", "mine"]);
  expect(pullInto(dir, "another gateway", live(partials({ behind: "0" }))).written).toEqual([]);
});

it("writes nothing outside the prompts, whatever the gateway names", () => {
  const dir = join(tempDir(), "folder");
  for (const path of ["../x.md", "prompts/../x.md", ".env", "config/gateway.yaml"]) {
    expect(() => pullInto(dir, "url", live({ "prompts/a.md": "", [path]: "x" }))).toThrow("outside the prompts");
  }
  expect(existsSync(dir)).toBe(false);
});

it("sends neither .env nor the people directory, even through a link", () => {
  for (const secret of [".env", "config/people.csv"]) {
    const dir = tempDir({ [secret]: "secret", "prompts/a.md": "A." });
    expect(localChanges(dir, live({}))).toEqual({ "prompts/a.md": "A." });
    symlinkSync(join(dir, secret), join(dir, "prompts/b.md"));
    expect(() => localChanges(dir, live({}))).toThrow("prompts/b.md is a link");
  }
});

it("proposes nothing on a dry run, and fetches another's proposal only once it is approved", async () => {
  const gateway = await enforcingGateway();
  const [author, other] = [workingCopy(gateway), workingCopy(gateway)];
  const changes = published(author.dir, kinder());
  writeFiles(author.dir, changes);
  expect((await author.run("author", "sync", "push", "--dry-run")).stdout).toContain(
    "add     prompts/welfare/kind.v1.1.md",
  );
  expect((await author.run("tech", "review", "list", "--status", "open")).stdout).toBe(
    "There are no such proposals.\n",
  );

  const proposal = (await gateway.propose(changes)).body;
  await gateway.decide("tech", "approve", proposal);
  expect((await other.run("author", "sync", "pull", "--proposal", proposal.id)).stderr).toContain("is open");
  await gateway.decide("clinical", "approve", proposal);
  expect((await other.run("author", "sync", "pull")).stdout).toBe("There was nothing to fetch.\n");
  await other.run("author", "sync", "pull", "--proposal", proposal.id);
  expect(read(other.dir, "prompts/welfare/kind.v1.1.md")).toContain("Be very kind.");
  expect((await tiergate(["verify", "--dir", other.dir], { env: gateway.env })).code).toBe(0);
  expect((await other.run("nobody", "sync", "pull")).stderr).toContain("does not know that key");
});

it("refuses a push from a folder that is behind, until it has pulled", async () => {
  const gateway = await enforcingGateway({ files: partials({ spare: "1" }) });
  const { dir, run } = workingCopy(gateway);
  writeFiles(dir, partials({ mine: "1" }));
  expect((await run("author", "sync", "push")).code).toBe(0);
  await gateway.merge(partials({ spare: "2", theirs: "1" }));
  expect(await run("author", "sync", "push")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/is behind.*spare\.md.*theirs\.md.*tiergate sync pull/s),
  });
  expect(JSON.parse((await run("author", "sync", "pull", "--json")).stdout).written).toEqual(paths("spare", "theirs"));
  expect(JSON.parse((await run("author", "sync", "push", "--json")).stdout).files).toEqual(paths("mine"));
});

it("marks as synced only what the folder holds, and names what it cannot judge", () => {
  const dir = tempDir(partials({ same: "1", other: "mine" }));
  const served = live(partials({ same: "1", other: "1", unfetched: "1" }));
  expect(() => assertUpToDate(dir, "url", served)).toThrow("unfetched.md");
  recordSyncedFiles(dir, "url", served);
  expect(assertUpToDate(dir, "url", live(partials({ same: "1", other: "1" })))).toEqual(paths("other"));
  expect(pullInto(dir, "url", served).written).toEqual(paths("unfetched"));
});

it("names hidden characters in a review, and escapes controls in its JSON", async () => {
  const gateway = await enforcingGateway();
  const { run } = workingCopy(gateway);
  const { id } = (await gateway.propose(partials({ odd: "a\u00ADb\u{E0100}\u009B" }))).body;
  expect((await run("tech", "review", "show", id)).stdout).toContain(
    "a<hidden U+00AD>b<hidden U+E0100><hidden U+009B>",
  );
  const { stdout } = await run("tech", "review", "show", id, "--json");
  expect(stdout).not.toContain("\u009B");
  expect(JSON.parse(stdout).changes[0].after).toContain("\u009B");
});

describeWithGit("a folder in Git", () => {
  it("stays rolled back through a pull, before the rollback is deployed and after", async () => {
    const gateway = await enforcingGateway();
    const { dir, run } = workingCopy(gateway);
    await git(dir, "init");
    await commitAll(dir);
    const privacy = "prompts/system/privacy.v1.0.md";
    const original = read(dir, privacy);
    const change = await gateway.approved(template("system", "privacy", "Keep secrets.", { status: "archived" }));
    writeFiles(dir, change);
    await commitAll(dir);
    expect(await gateway.merge(change)).toBe("ok");

    await git(dir, "revert", "--no-edit", "HEAD");
    expect((await run("author", "sync", "pull")).stderr).toContain("would undo a rollback");
    const removed = Object.fromEntries(Object.keys(change).map((path) => [path, null]));
    expect(await gateway.merge({ ...removed, [privacy]: original })).toBe("ok");
    expect((await run("author", "sync", "pull")).stdout).toBe("There was nothing to fetch.\n");
    expect((await tiergate(["verify", "--dir", dir], { env: gateway.env })).code).toBe(0);
  });

  it.each([["serve", "--port", "0"], ["worker"]])("gives %s no public key from a committed .env", async (...args) => {
    const dir = tempDir({ ".env": "TIERGATE_PUBLIC_KEY=theirs\n" });
    await git(dir, "init");
    await commitAll(dir);
    const refusal = "A committed file cannot say which key to trust";
    expect(await tiergate(args, { cwd: dir })).toMatchObject({ code: 1, stderr: expect.stringContaining(refusal) });
    expect((await tiergate(args, { cwd: dir, env: { TIERGATE_PUBLIC_KEY: "ours" } })).stderr).not.toContain(refusal);
  });
});
