import { POLICY_FILE } from "../../platform/config/policy-config.js";
import { sha256 } from "../../platform/sha256.js";
import { isSourcePath, type SourceFiles } from "./read-folder.js";

export const APPROVALS_FOLDER = "prompts/approvals/";

/** What a proposal may change and a release names. Keys, models and the people directory are the deployment's own. */
export function isPromptContent(path: string): boolean {
  if (path === POLICY_FILE) return true;
  return path.startsWith("prompts/") && isSourcePath(path) && !path.toLowerCase().startsWith(APPROVALS_FOLDER);
}

export function promptContent(files: SourceFiles): SourceFiles {
  return new Map([...files].filter(([path]) => isPromptContent(path)));
}

/** The SHA-256 of each file, in path order. */
export function hashFiles(files: Iterable<readonly [string, string]>): Record<string, string> {
  return Object.fromEntries(
    [...files].sort(([a], [b]) => (a < b ? -1 : 1)).map(([path, text]) => [path, sha256(text)]),
  );
}

export function hashPromptContent(files: SourceFiles): string {
  return sha256(JSON.stringify(hashFiles(promptContent(files))));
}
