import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { stringify } from "yaml";
import { readFolder } from "../../src/gateway/snapshot/read-folder.js";
import { compileSnapshot } from "../../src/gateway/snapshot/snapshot.js";
import { createKeyPair } from "../../src/governance/approvals/signing.js";
import { awaitingPublication, publishVersions } from "../../src/governance/releases/versions.js";
import { applyChanges } from "../../src/governance/review/changes.js";
import { startProcess } from "../support/cli.js";
import { key, matrixFor, startGateway, task, template } from "../support/gateway.js";
import { describeWith } from "../support/services.js";
import { tempDir, writeFiles } from "../support/temp-dir.js";
import { tempVendor } from "../support/temp-vendor.js";

export const KEYS = [
  key("author", ["author"]),
  key("tech", ["tech_lead"]),
  key("clinical", ["clinical_lead"]),
  key("both", ["tech_lead", "clinical_lead"]),
  key("root", ["admin"]),
  key("app"),
];

export const KIND = "prompts/welfare/kind.v1.0.md";
export const CALL = { task_key: "notes.tidy.v1", style_tokens: ["KIND"] };

const LIBRARY = {
  ...template("system", "prime_directives", "Be safe."),
  ...template("system", "privacy", "Keep secrets."),
  ...template("welfare", "kind", "Be kind. {{> tone}}", { style_token: "KIND" }),
  ...task("notes_tidy", "Tidy the notes."),
  "prompts/partials/tone.md": "Speak gently.",
  "config/policy.yaml": "banned_terms: [{ term: inmate }]\n",
};

export function signingEnv() {
  const { signing_key, public_key } = createKeyPair();
  return { TIERGATE_SIGNING_KEY: signing_key, TIERGATE_PUBLIC_KEY: public_key };
}

export const configFile = (governance, keys = KEYS) => ({ "config/gateway.yaml": stringify({ governance, keys }) });

/** These changes, with the lock that publishing them would give. */
export function published(dir, changes = {}) {
  const snapshot = compileSnapshot(applyChanges(readFolder(dir), changes), {});
  return { ...changes, ...publishVersions(snapshot, awaitingPublication(snapshot, undefined)) };
}

/** Writes the files and a lock to match, as someone would who wanted the lock out of the way. */
export function writeRelocked(dir, files) {
  writeFiles(dir, { ...files, "prompts/prompts.lock": null });
  writeFiles(dir, published(dir));
}

export const kinder = (body = "Be very kind.") =>
  template("welfare", "kind", body, { version: "1.1", style_token: "KIND" });

/** A gateway on a small published library that nobody has approved yet. */
export async function freshGateway({ env: more = {}, governance = {}, files = {} } = {}) {
  const [env, vendor] = [{ ...signingEnv(), ...more }, await tempVendor()];
  const dir = tempDir({ ...configFile(governance), "config/models.yaml": stringify(matrixFor(vendor)) });
  writeRelocked(dir, { ...LIBRARY, ...files });
  const server = await startGateway({ dir, env, vendor });
  const decide = (name, verb, { id, content_hash }, body = {}) =>
    server.as(name).post(`/llm/proposals/${id}/${verb}`, { content_hash, ...body });
  const propose = (changes = {}, name = "author") => server.as(name).post("/llm/proposals", { changes });
  const newApprovals = async () => (await server.as("author").get("/llm/prompts")).body.approvals;
  return {
    ...server,
    env,
    decide,
    propose,
    newApprovals,
    /** Gives the changes and their approval files, unmerged. */
    async approved(changes = {}, reviewers = ["tech", "clinical"]) {
      const proposal = (await propose(changes)).body;
      for (const name of reviewers) expect((await decide(name, "approve", proposal)).body.error).toBeUndefined();
      return { ...changes, ...(await newApprovals()) };
    },
    /** Gives "ok", or why the reload was refused. */
    async merge(changed = {}) {
      writeFiles(dir, changed);
      await server.gateway.live.reload();
      return server.gateway.live.failure()?.message ?? "ok";
    },
    async wording() {
      await server.as("app").invoke(CALL);
      return server
        .sent()
        .map(({ content }) => content)
        .join("\n");
    },
  };
}

export async function enforcingGateway(options = {}) {
  const gateway = await freshGateway(options);
  expect(
    await gateway.merge({ ...(await gateway.approved()), ...configFile({ ...options.governance, enforce: true }) }),
  ).toBe("ok");
  return gateway;
}

export const describeWithGit = (name, suite) =>
  describeWith({ Git: spawnSync("git", ["--version"]).status === 0 }, name, suite);

export const GIT_ENV = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Test",
  GIT_AUTHOR_EMAIL: "test@example.org",
  GIT_COMMITTER_NAME: "Test",
  GIT_COMMITTER_EMAIL: "test@example.org",
};

export async function git(cwd, ...args) {
  const { code, stdout, stderr } = await startProcess("git", args, { cwd, env: GIT_ENV }).exited;
  expect(code, stderr).toBe(0);
  return stdout.trim();
}

export async function commitAll(dir) {
  await git(dir, "add", "--all");
  await git(dir, "commit", "--message", "Change the prompts");
}
