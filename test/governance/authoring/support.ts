import { join } from "node:path";
import { readFolder } from "../../../src/gateway/snapshot/read-folder.js";
import { openFolder } from "../../../src/governance/authoring/change-folder.js";
import { importPrompt } from "../../../src/governance/authoring/import/import-prompt.js";
import { tiergate } from "../../support/cli.js";
import { tempDir } from "../../support/temp-dir.js";

export const FIXTURES = join(import.meta.dirname, "../../fixtures/import");

/** Every source file of a folder, to show that a refusal changed nothing. */
export const contents = (dir) => Object.fromEntries(readFolder(dir));

/** `tiergate prompts` in a folder. The words are split at spaces, and further arguments are passed whole. */
export const promptsIn =
  (dir, options = {}) =>
  (words, ...args) =>
    tiergate(["prompts", ...words.split(" "), ...args, "--dir", dir], options);

export const importInto = (dir, path, key = undefined) => importPrompt(openFolder(dir, {}), path, key);

/** The path of a source file with this text or data. */
export function source(name, content) {
  const isData = typeof content !== "string" && !Buffer.isBuffer(content);
  return join(tempDir({ [name]: isData ? JSON.stringify(content) : content }), name);
}
