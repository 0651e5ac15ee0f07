import { expect, it } from "vitest";
import { readFolder } from "../../../src/gateway/snapshot/read-folder.js";
import { compileSnapshot } from "../../../src/gateway/snapshot/snapshot.js";
import { changesForEdit } from "../../../src/governance/releases/versions.js";
import { tiergate } from "../../support/cli.js";
import { task, template } from "../../support/gateway.js";
import { read, tempDir, writeFiles } from "../../support/temp-dir.js";
import { writeRelocked } from "../support.js";

function folder() {
  const dir = tempDir();
  writeRelocked(dir, {
    ...template("system", "prime_directives", "Be safe."),
    ...task("a_b", "Nine.", { version: "1.9" }),
  });
  return { dir, prompts: (...args) => tiergate(["prompts", ...args, "--dir", dir]) };
}

it("drafts the next version, one at a time, and publishes it into the lock", async () => {
  const { dir, prompts } = folder();
  const { file } = JSON.parse((await prompts("draft", "a.b.v1", "--json")).stdout);
  expect([file, read(dir, file)]).toEqual([
    "prompts/situation/a_b.v1.10.md",
    "---\nid: a_b\nversion: 1.10\nstatus: draft\n---\nNine.\n",
  ]);
  expect((await prompts("draft", "a_b", "--major")).stderr).toContain("already has a draft");
  expect((await prompts("publish", "a.b.v1")).stdout).toBe("Published a_b 1.10.\n");
  expect(read(dir, file)).toBe("---\nid: a_b\nversion: 1.10\n---\nNine.\n");
  expect((await tiergate(["lint", "--dir", dir])).stdout).toBe("No problems.\n");
  expect((await prompts("draft", "a_b", "--major")).stdout).toContain("a_b.v2.0.md");
});

it.each([
  ["is not greater than the published 1.9", task("a_b", "Two.", { version: "1.2", status: "draft" })],
  ["is a banned term", task("a_b", "The handicapped.", { version: "1.10", status: "draft" })],
  ["has nothing to publish", {}],
])("publishes nothing that %s", async (cause, files) => {
  const { dir, prompts } = folder();
  const lock = read(dir, "prompts/prompts.lock");
  writeFiles(dir, files);
  expect(await prompts("publish", "a_b")).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  expect(read(dir, "prompts/prompts.lock")).toBe(lock);
});

it("overwrites no file that has the next version's name, from the command or the editor", async () => {
  const { dir, prompts } = folder();
  const [current, taken] = ["prompts/situation/a_b.v1.9.md", "prompts/situation/a_b.v1.10.md"];
  const other = "---\nid: a_c\nversion: 1.0\n---\nOther.\n";
  writeFiles(dir, { [taken]: other });
  const refusal = `would overwrite ${taken}`;
  expect(await prompts("draft", "a_b")).toMatchObject({ code: 1, stderr: expect.stringContaining(refusal) });
  expect(read(dir, taken)).toBe(other);
  const live = compileSnapshot(readFolder(dir), {});
  expect(() => changesForEdit(live, current, `${read(dir, current)}More.`, {})).toThrow(refusal);
});
