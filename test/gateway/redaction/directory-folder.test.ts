import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { readFolder } from "../../../src/gateway/snapshot/read-folder.js";
import {
  commitAll,
  describeWithGit,
  enforcingGateway,
  freshGateway,
  GIT_ENV,
  git,
  kinder,
  published,
} from "../../governance/support.js";
import { serve, tiergate } from "../../support/cli.js";
import { chat, gatewayFolder, startGateway } from "../../support/gateway.js";
import { tempDir, writeFiles } from "../../support/temp-dir.js";
import { workbook } from "./directory-support.js";

const bytes = (text) => Buffer.from(text, "latin1");
const listing = (name, content) => ({
  "config/policy.yaml": `pii: { directory: ${name} }`,
  [`config/${name}`]: content,
});
const FORMS = [
  ["people.xlsx", (names) => workbook([["Name"], ...names.map((name) => [name])])],
  ["people.csv", (names) => bytes(["Name", ...names].join("\r\n").replace("Š", "\x8a"))],
];

describe.each(FORMS)("%s, which is not UTF-8", (name, save) => {
  const file = `config/${name}`;
  const files = listing(name, save(["Zoë Šimtak"]));

  it("is read by lint, redact and serve, which say what they read", async () => {
    const dir = gatewayFolder({ files });
    const said = `Read 1 person from ${file} (columns: Name).`;
    expect(await tiergate(["lint", "--dir", dir])).toMatchObject({ code: 0, stdout: expect.stringContaining(said) });
    expect((await tiergate(["redact", "--dir", dir], { input: "it is for šimtak" })).stdout).toBe(
      "it is for [PERSON_1]",
    );
    const { stdout, stderr } = await (await serve(dir)).kill("SIGTERM");
    expect(stderr).toContain(said);
    expect(stdout).toContain(JSON.stringify({ file, people: 1, columns: ["Name"] }));
  });

  it("is reloaded when it is saved, unless it then lists nobody", async () => {
    const { dir, logs, invoke, sent, gateway } = await startGateway({ files, watch: true });
    writeFiles(dir, { [file]: save(["Zoë Šimtak", "Sefa Tuala"]), "config/~$people.xlsx": bytes("\xff") });
    await vi.waitFor(() => expect(logs.find(({ msg }) => msg === "Reloaded")?.directory.people).toBe(2), 10_000);
    writeFiles(dir, { [file]: save([]) });
    await vi.waitFor(() => expect(gateway.live.failure()?.message).toContain("now lists nobody"), 10_000);
    await invoke(chat("gave it to him and then tuala"));
    expect(sent()[1].content).not.toContain("tuala");
    expect(JSON.stringify(logs)).not.toMatch(/imtak|tuala/i);
  });

  it("stays out of a proposal and the store", async () => {
    const gateway = await enforcingGateway({ files });
    const dir = tempDir();
    for (const folder of ["prompts", "config"])
      cpSync(join(gateway.dir, folder), join(dir, folder), { recursive: true });
    writeFiles(dir, { ...published(dir, kinder()), [file]: save(["Zoë Šimtak", "Sefa Tuala"]) });
    const env = { TIERGATE_URL: gateway.url, TIERGATE_KEY: "author-key" };
    const pushed = await tiergate(["sync", "push"], { cwd: dir, env });
    expect(pushed).toMatchObject({ code: 0, stdout: expect.not.stringContaining(name) });
    await gateway.stop();
    const data = join(gateway.dir, "data");
    const stored = readdirSync(data)
      .map((part) => readFileSync(join(data, part), "latin1"))
      .join();
    expect(stored).toContain("Be very kind");
    expect(stored).not.toMatch(/imtak|Tuala|UEsDB/);
  });

  describeWithGit("in a repository", () => {
    it("does not stop a release", async () => {
      const { dir, env, approved } = await freshGateway({ files });
      writeFiles(dir, { ...(await approved()), ".gitignore": "/data/\n" });
      await git(dir, "init");
      await commitAll(dir);
      expect(await tiergate(["release", "--dir", dir], { env: { ...env, ...GIT_ENV } })).toMatchObject({
        code: 0,
        stdout: expect.stringContaining("prompts-v1.0.0"),
      });
    });
  });
});

describe("a legacy code page", () => {
  it("is read as Windows-1252 in the directory", () => {
    const dir = tempDir(listing("p.csv", bytes("Name\r\nRen\xe9e O\x92Neil \x96 \x8aime")));
    expect(readFolder(dir).get("config/p.csv")).toBe("Name\nRenée O’Neil – Šime");
  });

  it.each([
    ["Mac Roman", "Ren\x8ee"],
    ["DOS", "Ren\x82e"],
    ["Cyrillic", "\xc8\xe2\xe0\xed"],
    ["Central European", "Micha\xb3owski"],
    ["mixed with UTF-8", "Zo\xc3\xab Ren\xe9e"],
  ])("is refused when it is %s", (_, name) => {
    expect(() => readFolder(tempDir(listing("p.csv", bytes(`Name\n${name}`))))).toThrow(
      "config/p.csv:2: This is not UTF-8",
    );
  });

  it.each(["config/other.csv", "config/models.yaml", "prompts/p.csv"])("is refused in %s", (file) => {
    const dir = tempDir({ ...listing("p.csv", "Name"), [file]: bytes("Ren\xe9e") });
    expect(() => readFolder(dir)).toThrow(`${file}:1: This is not UTF-8 or UTF-16 text.`);
  });
});
