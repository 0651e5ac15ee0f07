import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { splitFrontMatter } from "../../../src/gateway/prompts/template-file.js";
import { readFolder } from "../../../src/gateway/snapshot/read-folder.js";
import { editorSchemas } from "../../../src/governance/authoring/editor-schemas.js";
import { PACKAGE_DIR } from "../../../src/platform/package.js";
import { read } from "../../support/temp-dir.js";

const SCHEMAS = join(PACKAGE_DIR, "schemas");

it("are up to date (if not, run `node scripts/write-schemas.mjs`)", () => {
  const onDisk = readdirSync(SCHEMAS).map((name) => [name, read(SCHEMAS, name)]);
  expect(Object.fromEntries(onDisk)).toEqual(Object.fromEntries(editorSchemas()));
});

it.each([
  ["system", /^prompts\/system\//],
  ["situation", /^prompts\/situation\//],
  ["welfare", /^prompts\/welfare\//],
  ["gateway", /^config\/gateway\.yaml$/],
  ["models", /^config\/models\.yaml$/],
  ["policy", /^config\/policy\.yaml$/],
  ["prompt-test", /^prompts\/tests\/.*\.yaml$/],
])("%s accepts the starter's files, and no misspelt key", (name, pattern) => {
  const validate = addFormats(new Ajv({ strictTypes: false })).compile(
    JSON.parse(read(SCHEMAS, `${name}.schema.json`)),
  );
  const files = [...readFolder(PACKAGE_DIR)].filter(([file]) => pattern.test(file));
  expect(files).not.toHaveLength(0);
  for (const [file, text] of files) {
    const data = parse(file.endsWith(".md") ? splitFrontMatter(file, text).yaml : text);
    expect(validate(data) || validate.errors, file).toBe(true);
    expect(validate({ ...data, descripton: "" }), file).toBe(false);
  }
});
