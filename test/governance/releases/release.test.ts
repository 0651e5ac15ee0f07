import { expect, it } from "vitest";
import { tiergate } from "../../support/cli.js";
import { task } from "../../support/gateway.js";
import { writeFiles } from "../../support/temp-dir.js";
import {
  commitAll,
  configFile,
  describeWithGit,
  freshGateway,
  GIT_ENV,
  git,
  published,
  writeRelocked,
} from "../support.js";

async function repository() {
  const gateway = await freshGateway({ governance: { situation_approvals: [] } });
  const { dir, env } = gateway;
  writeFiles(dir, { ...(await gateway.approved()), ".gitignore": "/data/\n" });
  await git(dir, "init");
  const release = async (...flags) => {
    const { stdout, stderr } = await tiergate(["release", "--json", "--dir", dir, ...flags], {
      env: { ...env, ...GIT_ENV },
    });
    return stderr || JSON.parse(stdout).tag;
  };
  const releaseWith = async (files) => {
    writeFiles(dir, files);
    await commitAll(dir);
    return release();
  };
  expect(await releaseWith({})).toBe("prompts-v1.0.0");
  return { ...gateway, release, releaseWith };
}

describeWithGit("releases", () => {
  it("numbers a release by what changed", async () => {
    const { dir, release, releaseWith } = await repository();
    expect(await release()).toBeNull();
    expect(await releaseWith(task("notes_new", "Later.", { status: "draft" }))).toBe("prompts-v1.0.1");
    expect(await releaseWith(published(dir, task("notes_tidy", "Tidy up.", { version: "1.1" })))).toBe(
      "prompts-v1.1.0",
    );
    expect(await releaseWith(published(dir, task("notes_tidy", "Two.", { version: "2.0" })))).toBe("prompts-v2.0.0");
    writeFiles(dir, task("notes_tidy", "Two.", { version: "2.0", status: "archived" }));
    await commitAll(dir);
    expect(await release("--dry-run")).toBe("prompts-v3.0.0");
    expect(await git(dir, "tag", "--points-at", "HEAD")).toBe("");
  });

  it("tags nothing uncommitted, unapproved, or renumbered", async () => {
    const { dir, release, releaseWith } = await repository();
    writeRelocked(dir, task("notes_tidy", "Other wording."));
    expect(await release()).toContain("Commit them first");
    expect(await releaseWith({})).toContain("had other wording in prompts-v1.0.0");
    expect(await releaseWith({ "config/policy.yaml": "" })).toContain("lacks the approval");
    expect(await git(dir, "tag")).toBe("prompts-v1.0.0");
  });

  it("names the release only while the prompts are exactly it", async () => {
    const { gateway, merge } = await repository();
    await merge(configFile({}));
    expect(gateway.live.current().release).toBe("prompts-v1.0.0");
    await merge(task("notes_tidy", "Edited."));
    expect(gateway.live.current().release).toBeNull();
  });

  it("takes no public key from a committed .env", async () => {
    const { dir, env } = await repository();
    writeFiles(dir, { ".env": `TIERGATE_PUBLIC_KEY=${env.TIERGATE_PUBLIC_KEY}` });
    expect((await tiergate(["verify", "--dir", dir])).code).toBe(0);
    await commitAll(dir);
    expect(await tiergate(["verify", "--dir", dir])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("A committed file"),
    });
  });
});
