import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { tiergate } from "./support/cli.js";
import { ROSTER_CALL, startGateway } from "./support/gateway.js";

const read = (path) => readFileSync(path, "utf8");
const manual = readdirSync("docs")
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const blocksOf = (path, language) =>
  [...read(path).matchAll(/^```(\w*)\n(.*?)^```/gms)].filter(([, kind]) => kind === language).map(([, , text]) => text);
const anchorsOf = (path) =>
  [...read(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

it("links only to pages and headings that exist, and from the README to every page", () => {
  const broken = ["README.md", "CONTRIBUTING.md", ...manual].flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
  expect(manual.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

it.each(["docs/architecture.md", "CONTRIBUTING.md"])("names only files that exist in %s", (page) => {
  const paths = read(page).match(/\b(?:src|test|scripts)\/[\w./-]*[\w/]/g);
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});

it("shows the help that the command prints", async () => {
  expect(blocksOf("docs/cli.md", "text")).toEqual([(await tiergate(["--help"])).stdout]);
});

it("shows templates that load, and a tool exchange that runs", async () => {
  const templates = ["templates", "template-language", "tools"].flatMap((page) =>
    blocksOf(`docs/${page}.md`, "markdown"),
  );
  const files = templates.map((text) => {
    const tier = text.includes("style_token:") ? "welfare" : "situation";
    return [`prompts/${tier}/${/^id: (\w+)/m.exec(text)[1]}.v1.md`, text];
  });
  const { invoke } = await startGateway({ files: Object.fromEntries(files), offline: true });
  const answer = await invoke(blocksOf("docs/tools.md", "json").at(-1));
  expect([files.length, answer.body.text]).toEqual([7, expect.stringContaining("When does [PERSON_1] work next?")]);
});

it("gives the true recipe of the template hash", async () => {
  const [, files] = /sha256sum (.*) \| sha256sum/.exec(read("docs/calls.md"));
  const digest = (text) => createHash("sha256").update(text).digest("hex");
  const listing = files.split(" ").map((file) => `${digest(read(file))}  ${file}\n`);
  const { preview } = await startGateway();
  expect((await preview(ROSTER_CALL)).body.template_hash).toBe(digest(listing.join("")));
});
