import { isActive } from "../../gateway/prompts/library.js";
import { askGit, git, listReleaseTags, type ReleaseTag } from "../../gateway/snapshot/git.js";
import { hashPromptContent } from "../../gateway/snapshot/prompt-content.js";
import { SOURCE_FOLDERS } from "../../gateway/snapshot/read-folder.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { collectProblems } from "../../platform/config/problem.js";
import { sha256 } from "../../platform/sha256.js";
import { approvalUnits } from "../approvals/units.js";
import { LOCK_FILE, parseLock } from "./lock.js";

export interface Release {
  /** Null when nothing has changed since the previous one. */
  tag: string | null;
  previous: string | null;
  reason: string;
}

/** Works out the next tag for the commit that is checked out. */
export function planRelease(dir: string, snapshot: Snapshot): Release {
  if (!askGit(dir, ["rev-parse", "HEAD"]))
    throw new Error("A release is a Git tag, and this folder has no commit. Commit it to a repository first.");
  const uncommitted = git(dir, ["status", "--porcelain", "--untracked-files=all", "--", ...SOURCE_FOLDERS]);
  if (uncommitted) throw new Error(`A tag would not hold these changes. Commit them first.\n${uncommitted.trimEnd()}`);

  const tags = listReleaseTags(dir);
  const [last] = tags;
  if (!last) return { tag: "prompts-v1.0.0", previous: null, reason: "It is the first release." };
  if (!git(dir, ["diff", "--name-only", last.name, "HEAD", "--", ...SOURCE_FOLDERS])) {
    return { tag: null, previous: last.name, reason: `Nothing has changed since ${last.name}.` };
  }
  assertVersionsNotReused(dir, tags, snapshot);

  const [major = 0, minor = 0, patch = 0] = last.name.slice("prompts-v".length).split(".").map(Number);
  const next = (version: string, reason: string) => ({ tag: `prompts-v${version}`, previous: last.name, reason });
  const breaks = breaksSince(last.field("Serves")?.split(" ") ?? [], servedBy(snapshot));
  if (breaks.length > 0) return next(`${major + 1}.0.0`, `${breaks.join("; ")}.`);
  if (last.field("Wording") !== hashAllWording(snapshot))
    return next(`${major}.${minor + 1}.0`, "The wording or the policy has changed.");
  return next(`${major}.${minor}.${patch + 1}`, "No wording that runs has changed.");
}

/** The message is how a gateway recognises the release, and what the next release is compared with. */
export function tagRelease(dir: string, tag: string, reason: string, snapshot: Snapshot): void {
  const fields = [
    `Content: ${hashPromptContent(snapshot.files)}`,
    `Wording: ${hashAllWording(snapshot)}`,
    `Serves: ${servedBy(snapshot).join(" ")}`,
  ];
  git(dir, ["tag", "--annotate", "--file=-", tag], `${reason}\n\n${fields.join("\n")}\n`);
}

/** A rollback may drop a version from the lock, but its number must never come back with other wording. */
function assertVersionsNotReused(dir: string, tags: readonly ReleaseTag[], { files }: Snapshot): void {
  const lock = parseLock(files.get(LOCK_FILE));
  for (const tag of tags) {
    const released = collectProblems([], () => parseLock(askGit(dir, ["show", `${tag.name}:./${LOCK_FILE}`]))) ?? {};
    const reused = Object.keys(released).find((name) => name in lock && lock[name] !== released[name]);
    if (reused) throw new Error(`${reused} had other wording in ${tag.name}. Publish this wording as a new version.`);
  }
}

function servedBy({ library }: Snapshot): string[] {
  const tasks = library.tasks.filter(isActive).map(({ key }) => key);
  const others = [...library.system, ...library.welfare].map(({ tier, id, major }) => `${tier}/${id}.v${major}`);
  return [...new Set([...tasks, ...others, ...library.byStyleToken.keys()])];
}

function breaksSince(before: readonly string[], now: readonly string[]): string[] {
  const stemOf = (name: string) => name.replace(/\.v\d+$/, "");
  const stems = new Set(before.map(stemOf));
  return [
    ...before.filter((name) => !now.includes(name)).map((name) => `${name} is no longer served`),
    ...now.filter((name) => !before.includes(name) && stems.has(stemOf(name))).map((name) => `${name} is a new major`),
  ];
}

function hashAllWording(snapshot: Snapshot): string {
  return sha256(JSON.stringify(approvalUnits(snapshot).map(({ files }) => files)));
}
