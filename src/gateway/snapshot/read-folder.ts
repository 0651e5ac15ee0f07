import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseDocument } from "yaml";
import { decodeSpreadsheetText, decodeText } from "../../platform/config/decode-text.js";
import { POLICY_FILE } from "../../platform/config/policy-config.js";
import { collectProblems, LoadError, type Problem } from "../../platform/config/problem.js";
import { runAtOnce, type Steps } from "../../platform/threads/slices.js";

/** Decoded text by path, such as `prompts/system/prime_directives.v1.md`, in path order. A workbook is in base64. */
export type SourceFiles = ReadonlyMap<string, string>;

export const SOURCE_FOLDERS = ["config", "prompts"];

const SOURCE_EXTENSION = /\.(md|txt|mustache|ya?ml|json|lock|csv|tsv)$/i;
/** Only a people directory has these forms. Excel keeps a "~$" file beside a workbook that is open. */
const DIRECTORY_ONLY = /^config\/(?!~\$)[^/]+\.(xlsx|jsonl|ndjson)$/i;
const MAX_FOLDER_DEPTH = 8;
const MAX_MEGABYTES = { config: 64, prompts: 8 };

/** Whether a path belongs to a snapshot. Hidden files, editors' backups and tests' attachments do not. */
export function isSourcePath(path: string): boolean {
  const steps = path.split("/");
  return (
    SOURCE_FOLDERS.includes(steps[0] ?? "") &&
    (SOURCE_EXTENSION.test(path) || DIRECTORY_ONLY.test(path)) &&
    steps.every((step) => /^[^.#\\\p{Cc}][^\\\p{Cc}]*$/u.test(step))
  );
}

export function readFolder(dir: string): SourceFiles {
  return runAtOnce(readFolderSteps(dir));
}

export function* readFolderSteps(dir: string): Steps<SourceFiles> {
  const files = new Map<string, string>();
  const problems: Problem[] = [];
  const directory = directoryPath(dir);
  const fault = (file: string, message: string, remedy: string) =>
    problems.push({ file, line: 1, rule: "file", message, remedy });

  function* visit(path: string, depth: number): Steps<unknown> {
    yield;
    const location = join(dir, path);
    try {
      const stats = statSync(location, { throwIfNoEntry: false });
      const limit = path.startsWith("config/") ? MAX_MEGABYTES.config : MAX_MEGABYTES.prompts;
      if (stats?.isDirectory()) {
        if (depth > MAX_FOLDER_DEPTH)
          return fault(path, "Folders nest too deeply here.", "Look for a link that loops.");
        for (const name of readdirSync(location).sort())
          if (!name.startsWith(".")) yield* visit(`${path}/${name}`, depth + 1);
      } else if (stats?.isFile() && isSourcePath(path)) {
        if (stats.size > limit * 1024 * 1024) return fault(path, `The file is over ${limit} MB.`, "Shorten it.");
        const bytes = readFileSync(location);
        yield;
        const decode = path === directory ? decodeSpreadsheetText : decodeText;
        collectProblems(problems, () =>
          files.set(path, /\.xlsx$/i.test(path) ? bytes.toString("base64") : decode(bytes, path)),
        );
      }
    } catch (error) {
      fault(path, `It cannot be read (${(error as NodeJS.ErrnoException).code}).`, "Check its permissions.");
    }
    return undefined;
  }

  for (const folder of SOURCE_FOLDERS) yield* visit(folder, 0);
  if (problems.length > 0) throw new LoadError(problems);
  return files;
}

/** The people directory comes from other software, so it alone may be in a legacy code page. */
function directoryPath(dir: string): string | undefined {
  try {
    const location = join(dir, POLICY_FILE);
    const stats = statSync(location);
    if (!stats.isFile() || stats.size > MAX_MEGABYTES.config * 1024 * 1024) return undefined;
    return `config/${parseDocument(decodeText(readFileSync(location), POLICY_FILE)).getIn(["pii", "directory"])}`;
  } catch {
    // What is wrong with the policy is reported when it is read in its turn.
    return undefined;
  }
}

/** The paths that were added, removed or edited. */
export function changedPaths(before: SourceFiles, after: SourceFiles): string[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((path) => before.get(path) !== after.get(path))
    .sort();
}
