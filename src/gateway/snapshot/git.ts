import { execFile, spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { hashPromptContent } from "./prompt-content.js";
import type { SourceFiles } from "./read-folder.js";

const LIMITS = { timeout: 10_000, maxBuffer: 2 ** 28 };

/** Runs Git in a folder and gives what it prints, or throws with Git's own complaint. */
export function git(dir: string, args: readonly string[], input?: string): string {
  const options = { cwd: dir, input, encoding: "utf8", ...LIMITS } as const;
  const { status, stdout, stderr, error } = spawnSync("git", args, options);
  if (error) throw new Error(`Git cannot be run (${error.message}). Check that it is installed.`);
  if (status !== 0) throw new Error(`git ${args[0]} failed: ${stderr.trim()}`);
  return stdout;
}

/** For a question whose answer is "none" where there is no Git, repository or file. */
export function askGit(dir: string, args: readonly string[]): string {
  try {
    return git(dir, args);
  } catch {
    return "";
  }
}

export interface ReleaseTag {
  name: string;
  /** The value of a `Name: value` line in the tag's message. */
  field(name: string): string | undefined;
}

/** The highest version comes first. */
export function listReleaseTags(dir: string, ...filters: string[]): ReleaseTag[] {
  return parseTags(askGit(dir, listTags(...filters)));
}

function listTags(...filters: string[]): string[] {
  const format = "--format=%00%(refname:strip=2)%0a%(contents)";
  return ["for-each-ref", "--sort=-version:refname", format, ...filters, "refs/tags/prompts-v*"];
}

function parseTags(listing: string): ReleaseTag[] {
  return listing.split("\0").flatMap((entry) => {
    const [name = "", ...lines] = entry.split("\n");
    const field = (label: string) => lines.find((line) => line.startsWith(`${label}: `))?.slice(label.length + 2);
    return /^prompts-v\d+\.\d+\.\d+$/.test(name) ? { name, field } : [];
  });
}

/** A tag records the hash of its prompts, so a checkout that has been edited since is not taken for the release. */
export async function findRelease(dir: string, files: SourceFiles): Promise<string | null> {
  if (!isInCheckout(realpathSync(dir))) return null;
  const listing = promisify(execFile)("git", listTags("--merged=HEAD"), { cwd: dir, ...LIMITS });
  const tags = await listing.then(
    ({ stdout }) => parseTags(stdout),
    () => [],
  );
  const hash = tags.length > 0 && hashPromptContent(files);
  return tags.find((tag) => tag.field("Content") === hash)?.name ?? null;
}

function isInCheckout(dir: string): boolean {
  return existsSync(join(dir, ".git")) || (dirname(dir) !== dir && isInCheckout(dirname(dir)));
}
