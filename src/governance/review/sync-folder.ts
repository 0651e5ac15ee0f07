import { existsSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { z } from "zod";
import { askGit } from "../../gateway/snapshot/git.js";
import { APPROVALS_FOLDER, hashFiles, promptContent } from "../../gateway/snapshot/prompt-content.js";
import { changedPaths, readFolder, type SourceFiles } from "../../gateway/snapshot/read-folder.js";
import { compileSnapshot } from "../../gateway/snapshot/snapshot.js";
import { collectProblems } from "../../platform/config/problem.js";
import { writeWholeFile } from "../../platform/config/write-file.js";
import { tryParseJson } from "../../platform/json.js";
import { sha256 } from "../../platform/sha256.js";
import { parseApproval } from "../approvals/approval.js";
import { approvalUnits, CORE, differingFiles, type FileHashes } from "../approvals/units.js";
import { LOCK_FILE } from "../releases/lock.js";
import { type Changes, changesBetween } from "./changes.js";
import { isSynced, type LivePrompts } from "./live-prompts.js";
import type { Proposal } from "./proposal-schema.js";

export interface Pulled {
  written: string[];
  removed: string[];
  /** Local edits, left as they were. */
  kept: string[];
  /** Why new approvals were not fetched. */
  warning?: string;
}

export function localChanges(dir: string, live: LivePrompts): Changes {
  const changes = changesBetween(promptContent(new Map(Object.entries(live.files))), promptContent(readFolder(dir)));
  for (const path of Object.keys(changes)) assertSyncablePath(dir, path);
  return changes;
}

/**
 * Throws when a push would undo what has gone live since the last sync. Returns the files that differ but were never
 * synced, because for those it cannot tell which side is newer.
 */
export function assertUpToDate(dir: string, url: string, live: LivePrompts): string[] {
  const [local, served, synced] = [localHashes(dir), liveHashes(live), readSyncedHashes(dir, url)];
  // The gateway itself refuses a lock that drops a published version.
  const differing = differingFiles(local, served).filter((path) => path !== LOCK_FILE);
  const behind = differing.filter((path) => (path in synced ? synced[path] !== served[path] : !(path in local)));
  if (behind.length === 0) return differing.filter((path) => path in served && !(path in synced));
  throw new Error(
    [
      "This folder is behind the gateway, so nothing was proposed. These have changed there:",
      ...behind.map((path) => `  ${path}`),
      "Run `tiergate sync pull`, then push again. It keeps a file that you have edited too, so merge that one yourself.",
    ].join("\n"),
  );
}

/** A push fetches nothing, so it records only the files that the folder and the gateway already share. */
export function recordSyncedFiles(dir: string, url: string, live: LivePrompts): void {
  const [local, served] = [localHashes(dir), liveHashes(live)];
  const differing = new Set(differingFiles(local, served));
  const earlier = Object.entries(readSyncedHashes(dir, url)).filter(([path]) => differing.has(path));
  const shared = Object.entries(served).filter(([path]) => !differing.has(path));
  writeSyncedHashes(dir, url, Object.fromEntries([...earlier, ...shared]));
}

/** Brings the folder up to the live prompts, with an approved proposal's changes if one is given. */
export function pullInto(dir: string, url: string, live: LivePrompts, proposal?: Proposal): Pulled {
  const liveFiles = new Map(Object.entries(live.files));
  const wanted = proposal ? withProposal(liveFiles, proposal) : liveFiles;
  const folder = readFolder(dir);
  const local = new Map([...folder].filter(([path]) => isSynced(path)));
  const synced = readSyncedHashes(dir, url);
  const isUnedited = (path: string) => {
    const text = local.get(path);
    return text === liveFiles.get(path) || (text === undefined ? undefined : sha256(text)) === synced[path];
  };

  const differing = changedPaths(local, wanted);
  const changes = new Map(differing.filter(isUnedited).map((path) => [path, wanted.get(path)]));
  assertNoRollbackUndone(
    dir,
    [...changes.keys()].filter((path) => !local.has(path)),
  );
  const result = new Map(folder);
  for (const [path, text] of changes) {
    if (text === undefined) result.delete(path);
    else result.set(path, text);
  }
  const offered = Object.entries(live.approvals).filter(([path]) => !local.has(path));
  const approvals = approvalsFor(result, offered, process.env);
  for (const [path, text] of approvals ?? []) changes.set(path, text);
  for (const path of changes.keys()) assertSyncablePath(dir, path);
  for (const [path, text] of changes) {
    if (text === undefined) rmSync(join(dir, path));
    else writeWholeFile(join(dir, path), text);
  }
  writeSyncedHashes(dir, url, liveHashes(live));
  return {
    written: [...changes.keys()].filter((path) => changes.get(path) !== undefined),
    removed: [...changes.keys()].filter((path) => changes.get(path) === undefined),
    kept: differing.filter(
      (path) => !changes.has(path) && local.get(path) !== (live.approvals[path] ?? wanted.get(path)),
    ),
    warning: approvals
      ? undefined
      : "No new approval was fetched, because this folder does not load. Correct what `tiergate lint` finds, and pull again.",
  };
}

function localHashes(dir: string) {
  return hashFiles([...readFolder(dir)].filter(([path]) => isSynced(path)));
}

function liveHashes({ files }: LivePrompts) {
  return hashFiles(Object.entries(files));
}

function withProposal(live: SourceFiles, { id, status, changes }: Proposal): SourceFiles {
  if (status !== "approved") throw new Error(`Proposal ${id} is ${status}. Only an approved one can be pulled.`);
  const files = new Map(live);
  for (const { path, before, after } of changes) {
    if (![before, after].includes(live.get(path) ?? null)) {
      throw new Error(
        `${path} has changed on the gateway since proposal ${id} was made. Its author must propose it again.`,
      );
    }
    if (after === null) files.delete(path);
    else files.set(path, after);
  }
  return files;
}

/** A path from the gateway, or a symbolic link, must not lead to `.env`, the people directory or any other file. */
function assertSyncablePath(dir: string, path: string): void {
  if (!isSynced(path))
    throw new Error("The gateway named a file outside the prompts, so nothing was written. Check --url.");
  const isPrompt = path.startsWith("prompts/");
  const location = realLocation(join(dir, path));
  const home = realLocation(join(dir, isPrompt ? "prompts" : "config"));
  if (location.startsWith(home + sep) && (isPrompt || location.endsWith(`${sep}policy.yaml`))) return;
  throw new Error(`${path} is a link to somewhere else. Put the file itself there.`);
}

function realLocation(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realLocation(dirname(path)), basename(path));
}

/**
 * The offered approvals that match this folder's wording. The others would clutter the commit, and an approval of a
 * different core would supersede the folder's own. Undefined if the folder does not compile.
 */
function approvalsFor(files: SourceFiles, offered: [path: string, text: string][], env: NodeJS.ProcessEnv) {
  if (offered.length === 0) return [];
  const snapshot = collectProblems([], () => compileSnapshot(files, env));
  if (!snapshot) return undefined;
  const units = approvalUnits(snapshot);
  return offered.filter(([, text]) => {
    const covers = parseApproval(text)?.covers ?? {};
    const matched = units.filter(({ name, files }) => covers[name] && differingFiles(files, covers[name]).length === 0);
    return CORE in covers ? matched.some(({ name }) => name === CORE) : matched.length > 0;
  });
}

/** A folder that has reverted a merge looks like one that is behind. Only Git can tell them apart. */
function assertNoRollbackUndone(dir: string, restored: readonly string[]): void {
  const approvals = restored.filter((path) => path.startsWith(APPROVALS_FOLDER));
  if (approvals.length === 0) return;
  const options = ["--diff-filter=D", "--no-renames", "--name-only", "--relative", "--format="];
  const removed = askGit(dir, ["log", ...options, "--", APPROVALS_FOLDER]).split("\n");
  const undone = approvals.find((path) => removed.includes(path));
  if (!undone) return;
  throw new Error(
    `A commit here removed ${undone}, which the gateway still serves, so a pull would undo a rollback. Nothing was written. Deploy the rollback first, or update this folder with Git.`,
  );
}

/** For each gateway, the hashes of its files at the last sync. They tell a file that is behind from one that was edited. */
const STATE_FILE = "data/sync.json";
const stateSchema = z.record(z.string(), z.record(z.string(), z.string()));

function readSyncedHashes(dir: string, url: string): FileHashes {
  return readState(dir)[url] ?? {};
}

function writeSyncedHashes(dir: string, url: string, hashes: FileHashes): void {
  writeWholeFile(join(dir, STATE_FILE), JSON.stringify({ ...readState(dir), [url]: hashes }));
}

function readState(dir: string): z.output<typeof stateSchema> {
  const file = join(dir, STATE_FILE);
  return (existsSync(file) && stateSchema.safeParse(tryParseJson(readFileSync(file, "utf8"))).data) || {};
}
