import { type KeyConfig, readGatewayFile } from "../../platform/config/gateway-config.js";
import { formatProblem, LoadError, type Problem } from "../../platform/config/problem.js";
import { messageOf } from "../../platform/errors.js";
import { runInSlices } from "../../platform/threads/slices.js";
import { createKeyring } from "../auth/keyring.js";
import { findRelease } from "./git.js";
import { changedPaths, readFolder, readFolderSteps, type SourceFiles } from "./read-folder.js";
import { restrictKeys } from "./restrict-keys.js";
import { compileSnapshot, recompileSnapshot, type Snapshot } from "./snapshot.js";

interface ReloadFailure {
  time: string;
  message: string;
  problems: readonly Problem[];
}

export type Reload =
  | { outcome: "ok"; snapshot: Snapshot; changed: string[] }
  | { outcome: "failed"; snapshot: Snapshot; failure: ReloadFailure };

/** Rejects with a LoadError if a snapshot that compiled must still not be served. */
export type SnapshotCheck = (snapshot: Snapshot, previous: Snapshot | undefined) => Promise<void>;

export interface LiveSnapshot {
  /** The last snapshot that loaded, without any access that has been taken away since. */
  current(): Snapshot;
  loadedAt(): string;
  /** Why the files on disk are not the ones being served. */
  failure(): ReloadFailure | undefined;
  /** Gives undefined when nothing has changed since the last try. Calls go on meanwhile, and reloads take turns. */
  reload(): Promise<Reload | undefined>;
  /** Stops honouring the keys with these hashes, whatever the folder says from now on. */
  revokeKeys(hashes: readonly string[]): void;
}

/** The first load throws its LoadError. A later one that fails leaves the last good snapshot serving. */
export async function loadSnapshot(dir: string, env: NodeJS.ProcessEnv, check?: SnapshotCheck): Promise<LiveSnapshot> {
  const load = async (files: SourceFiles, previous?: Snapshot) => {
    const compiled = previous ? await recompileSnapshot(files, env, previous) : compileSnapshot(files, env);
    const snapshot = { ...compiled, release: await findRelease(dir, files) };
    await check?.(snapshot, previous);
    return snapshot;
  };
  let lastRead: SourceFiles | undefined = readFolder(dir);
  let loaded = await load(lastRead);
  let current = loaded;
  let loadedAt = new Date().toISOString();
  let failure: ReloadFailure | undefined;
  const revoked = new Set<string>();

  const serveWithKeys = (keys: readonly KeyConfig[]) => {
    const unrevoked = keys.filter(({ sha256 }) => !revoked.has(sha256));
    const staysClosed = keys.length > 0 || !current.keyring.isOpen;
    current = { ...loaded, keyring: createKeyring(unrevoked, env, staysClosed) };
  };

  const tryReload = async (): Promise<Reload | undefined> => {
    const before = lastRead;
    lastRead = undefined;
    try {
      lastRead = await runInSlices(readFolderSteps(dir));
      if (before && changedPaths(before, lastRead).length === 0) return undefined;
      const changed = changedPaths(current.files, lastRead);
      loaded = await load(lastRead, current);
      loadedAt = new Date().toISOString();
      failure = undefined;
      serveWithKeys(loaded.config.keys);
      return { outcome: "ok", snapshot: current, changed };
    } catch (error) {
      failure = toFailure(error);
      serveWithKeys(restrictKeys(loaded, current.keyring.keys, gatewayFileOrEmpty(dir)));
      return { outcome: "failed", snapshot: current, failure };
    }
  };

  let lastReload: Promise<Reload | undefined> = Promise.resolve(undefined);
  const reload = () => {
    lastReload = lastReload.then(tryReload, tryReload);
    return lastReload;
  };

  const revokeKeys = (hashes: readonly string[]) => {
    for (const hash of hashes) revoked.add(hash);
    const { keys } = current.keyring;
    if (keys.some(({ sha256 }) => revoked.has(sha256))) serveWithKeys(keys);
  };

  return { current: () => current, loadedAt: () => loadedAt, failure: () => failure, reload, revokeKeys };
}

function toFailure(error: unknown): ReloadFailure {
  const problems = error instanceof LoadError ? error.problems : [];
  const message = problems.map(formatProblem).join("\n") || messageOf(error);
  return { time: new Date().toISOString(), message, problems };
}

/** Read on its own, because the reload may have failed on another file before it could read the folder. */
function gatewayFileOrEmpty(dir: string): string {
  try {
    return readGatewayFile(dir);
  } catch {
    return "";
  }
}
