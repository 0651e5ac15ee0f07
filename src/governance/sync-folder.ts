import { existsSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { z } from "zod";
import { writeWholeFile } from "../config/write-file.js";
import { tryParseJson } from "../json.js";
import { sha256 } from "../sha256.js";
import { hashFiles, promptContent } from "../snapshot/prompt-content.js";
import { changedPaths, readFolder, type SourceFiles } from "../snapshot/read-folder.js";
import { parseApproval } from "./approval.js";
import { type Changes, changesBetween } from "./changes.js";
import { isSynced, type LivePrompts } from "./live-prompts.js";
import type { Proposal } from "./proposal-schema.js";

/** For each gateway, the hashes of its files at the last sync. They tell a file that is behind from one that was edited. */
const STATE_FILE = "data/sync.json";
const stateSchema = z.record(z.string(), z.record(z.string(), z.string()));

export interface Pulled {
  written: string[];
  removed: string[];
  /** Local edits, left as they were. */
  kept: string[];
}

export function localChanges(dir: string, live: LivePrompts): Changes {
  const changes = changesBetween(promptContent(new Map(Object.entries(live.files))), promptContent(readFolder(dir)));
  for (const path of Object.keys(changes)) demandInPlace(dir, path);
  return changes;
}

/** Brings the folder up to the live prompts, with an approved proposal's changes if one is given. */
export function pullInto(dir: string, url: string, live: LivePrompts, proposal?: Proposal): Pulled {
  const liveFiles = new Map(Object.entries(live.files));
  const wanted = proposal ? withProposal(liveFiles, proposal) : liveFiles;
  const local = new Map([...readFolder(dir)].filter(([path]) => isSynced(path)));
  const synced = readState(dir)[url] ?? {};
  const isUnedited = (path: string) => {
    const text = local.get(path);
    return text === liveFiles.get(path) || (text === undefined ? undefined : sha256(text)) === synced[path];
  };

  const differing = changedPaths(local, wanted);
  const changes = new Map(differing.filter(isUnedited).map((path) => [path, wanted.get(path)]));
  const textAt = (path: string) => (changes.has(path) ? changes.get(path) : local.get(path));
  for (const [path, text] of Object.entries(live.approvals)) {
    if (!local.has(path) && coversSomething(text, textAt)) changes.set(path, text);
  }
  for (const path of changes.keys()) demandInPlace(dir, path);
  for (const [path, text] of changes) {
    if (text === undefined) rmSync(join(dir, path));
    else writeWholeFile(join(dir, path), text);
  }
  rememberSync(dir, url, live);
  return {
    written: [...changes.keys()].filter((path) => changes.get(path) !== undefined),
    removed: [...changes.keys()].filter((path) => changes.get(path) === undefined),
    kept: differing.filter(
      (path) => !changes.has(path) && local.get(path) !== (live.approvals[path] ?? wanted.get(path)),
    ),
  };
}

export function rememberSync(dir: string, url: string, live: LivePrompts): void {
  const state = { ...readState(dir), [url]: hashFiles(Object.entries(live.files)) };
  writeWholeFile(join(dir, STATE_FILE), JSON.stringify(state));
}

function readState(dir: string): z.output<typeof stateSchema> {
  const file = join(dir, STATE_FILE);
  return (existsSync(file) && stateSchema.safeParse(tryParseJson(readFileSync(file, "utf8"))).data) || {};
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

/** Approvals of other people's unmerged wording would only clutter the commit. */
function coversSomething(approval: string, textAt: (path: string) => string | undefined): boolean {
  return Object.values(parseApproval(approval)?.covers ?? {}).some((files) =>
    Object.entries(files).every(([path, hash]) => sha256(textAt(path) ?? "") === hash),
  );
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
