import { existsSync, realpathSync, rmSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { hashFiles, promptContent } from "../../gateway/snapshot/prompt-content.js";
import { changedPaths, readFolder, type SourceFiles } from "../../gateway/snapshot/read-folder.js";
import { writeWholeFile } from "../../platform/config/write-file.js";
import { sha256 } from "../../platform/sha256.js";
import { differingFiles } from "../approvals/subjects.js";
import { LOCK_FILE } from "../releases/lock.js";
import { type Changes, changesBetween } from "./changes.js";
import { isSynced, type LivePrompts } from "./live-prompts.js";
import type { Proposal } from "./proposal-schema.js";
import { approvalsFor, demandNoRollbackUndone } from "./sync-approvals.js";
import { readSynced, writeSynced } from "./sync-state.js";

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
  for (const path of Object.keys(changes)) demandInPlace(dir, path);
  return changes;
}

/**
 * Throws when a push would undo what has gone live since the folder last synced. Gives the files that differ and were
 * never synced, of which there is no telling.
 */
export function demandUpToDate(dir: string, url: string, live: LivePrompts): string[] {
  const [local, served, synced] = [localHashes(dir), liveHashes(live), readSynced(dir, url)];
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
export function rememberShared(dir: string, url: string, live: LivePrompts): void {
  const [local, served] = [localHashes(dir), liveHashes(live)];
  const differing = new Set(differingFiles(local, served));
  const earlier = Object.entries(readSynced(dir, url)).filter(([path]) => differing.has(path));
  const shared = Object.entries(served).filter(([path]) => !differing.has(path));
  writeSynced(dir, url, Object.fromEntries([...earlier, ...shared]));
}

/** Brings the folder up to the live prompts, with an approved proposal's changes if one is given. */
export function pullInto(dir: string, url: string, live: LivePrompts, proposal?: Proposal): Pulled {
  const liveFiles = new Map(Object.entries(live.files));
  const wanted = proposal ? withProposal(liveFiles, proposal) : liveFiles;
  const folder = readFolder(dir);
  const local = new Map([...folder].filter(([path]) => isSynced(path)));
  const synced = readSynced(dir, url);
  const isUnedited = (path: string) => {
    const text = local.get(path);
    return text === liveFiles.get(path) || (text === undefined ? undefined : sha256(text)) === synced[path];
  };

  const differing = changedPaths(local, wanted);
  const changes = new Map(differing.filter(isUnedited).map((path) => [path, wanted.get(path)]));
  demandNoRollbackUndone(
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
  for (const path of changes.keys()) demandInPlace(dir, path);
  for (const [path, text] of changes) {
    if (text === undefined) rmSync(join(dir, path));
    else writeWholeFile(join(dir, path), text);
  }
  writeSynced(dir, url, liveHashes(live));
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

/** Neither a gateway's answer nor a link may lead to `.env`, the people directory or any other file. */
function demandInPlace(dir: string, path: string): void {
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
