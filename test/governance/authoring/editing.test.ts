import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { findVersions, versionToEdit } from "../../../src/gateway/prompts/find-template.js";
import { attach, detach } from "../../../src/governance/authoring/attach.js";
import { openFolder } from "../../../src/governance/authoring/change-folder.js";
import { addConfig, duplicateConfig, setConfig } from "../../../src/governance/authoring/configs.js";
import { archive, deleteTemplate, setFields } from "../../../src/governance/authoring/edit-template.js";
import { identityOf } from "../../../src/governance/authoring/task-identity.js";
import { gatewayFolder, task, template } from "../../support/gateway.js";
import { read, writeFiles } from "../../support/temp-dir.js";
import { contents } from "./support.js";

const FILE = "prompts/situation/a_b.v1.md";
const TEXT = `---
# Owned by rostering.
id:   a_b
version: 1.10     # not 1.1

description: >
    Folded by
    hand.
tags: [ one,two ]
# Keep it cool.
model_hints:
    temperature: 0.5 # tried 0.9
    top_p: 0.90
# The end.
---

Body {{X}}  
`;

/** Opens the folder afresh, as each command does. */
function on(dir, name, action, ...args) {
  const folder = openFolder(dir, {});
  const versions = findVersions(folder.snapshot.library, name);
  return action(folder, action === archive || action === deleteTemplate ? versions : versionToEdit(versions), ...args);
}

const warmer = { set: [[["model_hints", "temperature"], 0.7]] };

describe("an edit", () => {
  it("changes one line, and leaves every other byte", () => {
    const dir = gatewayFolder({ files: { [FILE]: TEXT } });
    on(dir, "a.b.v1", setFields, warmer);
    expect(read(dir, FILE)).toBe(TEXT.replace("0.5", "0.7"));
  });

  it.each([
    ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["a byte-order mark", (text) => Buffer.from(`\uFEFF${text}`)],
    ["UTF-16 and CRLF", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["big-endian UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ])("keeps %s", (_, save) => {
    const dir = gatewayFolder({ files: { [FILE]: save(TEXT) } });
    on(dir, "a.b.v1", setFields, warmer);
    expect(readFileSync(join(dir, FILE))).toEqual(save(TEXT.replace("0.5", "0.7")));
  });

  it("keeps the comment above a field that it removes", () => {
    const dir = gatewayFolder({ files: { [FILE]: TEXT } });
    on(dir, "a.b.v1", setFields, { set: [], unset: [["model_hints"]] });
    expect(read(dir, FILE)).toMatch(/version: 1\.10 .*# Keep it cool\.\n# The end\./s);
    expect(read(dir, FILE)).not.toContain("model_hints");
  });

  it("writes nothing that would not load", () => {
    const dir = gatewayFolder({ files: { [FILE]: TEXT } });
    expect(() => on(dir, "a.b.v1", setFields, { set: [], body: "{{#open}}" })).toThrow(
      /Nothing was written.*Unclosed/s,
    );
    expect(() => on(dir, "a.b.v1", setFields, { set: [], body: "a\0b" })).toThrow(/Nothing was written/);
    expect(() => on(dir, "prime_directives", archive)).toThrow(/no active System template/);
    expect(read(dir, FILE)).toBe(TEXT);
  });

  it("does not overwrite what someone saved meanwhile", () => {
    const dir = gatewayFolder({ files: { [FILE]: TEXT } });
    const folder = openFolder(dir, {});
    writeFiles(dir, { [FILE]: `${TEXT}More.` });
    expect(() => setFields(folder, folder.snapshot.library.byKey.get("a.b.v1"), warmer)).toThrow(/changed while/);
    expect(read(dir, FILE)).toBe(`${TEXT}More.`);
  });
});

describe("a published version", () => {
  it("is neither edited nor deleted, and the error gives the remedy", () => {
    const dir = gatewayFolder();
    const before = contents(dir);
    expect(() => on(dir, "chat.general.v1", setFields, warmer)).toThrow("`tiergate prompts draft chat.general.v1`");
    expect(() => on(dir, "PLAIN", attach, "chat.*")).toThrow("`tiergate prompts draft plain_language`");
    expect(() => on(dir, "chat.general.v1", deleteTemplate)).toThrow("`tiergate prompts archive chat.general.v1.0`");
    expect(contents(dir)).toEqual(before);
  });

  it("can be archived", () => {
    const dir = gatewayFolder();
    on(dir, "chat.general.v1", archive);
    expect(read(dir, "prompts/situation/chat_general.v1.md")).toContain("\nstatus: archived\n");
  });
});

describe("a key with several minors", () => {
  const files = {
    ...task("a_b", "old"),
    ...task("a_b", "new", { version: "1.1" }),
    ...task("a_b", "", { version: "2.0" }),
  };

  it("archives them all, so that no older one comes back", () => {
    const dir = gatewayFolder({ files });
    expect(on(dir, "a.b.v1", archive).map(({ version }) => version)).toEqual(["1.1", "1.0"]);
    const { byKey } = openFolder(dir, {}).snapshot.library;
    expect(["a.b.v1", "a.b.v2"].map((key) => byKey.get(key).frontMatter.status)).toEqual(["archived", "active"]);
  });

  it("deletes none until one is named", () => {
    expect(() => on(gatewayFolder({ files }), "a.b.v1", deleteTemplate)).toThrow("Name one: a.b.v1.1, a.b.v1.0.");
  });
});

it("deletes a variant's own file with its task, leaves what is shared, and keeps a copy", () => {
  const variants = { own: { file: "own.md" }, shared: { file: "shared.md" } };
  const files = {
    ...task("a_b", "{{> observations}}", { variants }),
    ...task("a_c", "Hello", { variants: { shared: variants.shared } }),
    "prompts/situation/own.md": "Own",
    "prompts/situation/shared.md": "Shared",
  };
  const dir = gatewayFolder({ files });
  const keptIn = on(dir, "a.b.v1", deleteTemplate);
  const exists = (name) => existsSync(join(dir, "prompts/situation", name));
  expect(["a_b.v1.0.md", "own.md", "shared.md"].map(exists)).toEqual([false, false, true]);
  expect(read(dir, `${keptIn}/prompts/situation/own.md`)).toBe("Own");
  expect(read(dir, `${keptIn}/prompts/situation/a_b.v1.0.md`)).toBe(files["prompts/situation/a_b.v1.0.md"]);
});

it("attaches a pattern once, and detaches only that one", () => {
  const dir = gatewayFolder({ files: template("welfare", "be_kind", "Be kind.") });
  const rules = () => on(dir, "be_kind", (_, snippet) => snippet.frontMatter.attach);
  on(dir, "be_kind", attach, "chat.*");
  on(dir, "be_kind", attach, "*", 5);
  on(dir, "be_kind", attach, "chat.*", -1);
  expect(rules()).toEqual([
    { task: "chat.*", priority: -1 },
    { task: "*", priority: 5 },
  ]);
  on(dir, "be_kind", detach, "chat.*");
  expect(rules()).toEqual([{ task: "*", priority: 5 }]);
  expect(() => on(dir, "be_kind", detach, "chat.*")).toThrow("Its patterns are: *.");
});

it("handles a config whose name is a number, and keeps the default", () => {
  const dir = gatewayFolder({
    files: { [FILE]: "---\nid: a_b\nversion: 1.0\nconfigs:\n  2030: { model: mini }\n---\nHi\n" },
  });
  on(dir, "a.b.v1", setConfig, "2030", { set: [[["parameters", "top_p"], 0.5]] });
  on(dir, "a.b.v1", duplicateConfig, "2030", "7");
  on(dir, "a.b.v1", addConfig, "plain", { set: [] });
  const copied = { model: "mini", parameters: { top_p: 0.5 } };
  expect(on(dir, "a.b.v1", (_, found) => found.frontMatter)).toMatchObject({
    default_config: "2030",
    configs: { 2030: copied, 7: copied, plain: { status: "active" } },
  });
});

it.each([
  ["shift-note-summary", "shift_note_summary 1.0"],
  ["shiftNoteSummary", "shift_note_summary 1.0"],
  ["NDISPlanReview", "ndis_plan_review 1.0"],
  ["shift.note_summary.v2", "shift_note_summary 2.0"],
  ["shift.summary.v1.10", "shift_summary 1.10"],
  ["summarise", "general_summarise 1.0"],
  ["24h report", "general_24h_report 1.0"],
  ["@care/Café menu", "care_cafe_menu 1.0"],
  ["../../etc/x", "etc_x 1.0"],
])("makes an id of %s", (name, expected) => {
  expect(Object.values(identityOf(name)).join(" ")).toBe(expected);
});
