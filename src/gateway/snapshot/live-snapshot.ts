import { formatProblem, LoadError, type Problem } from "../../platform/config/problem.js";
import { messageOf } from "../../platform/errors.js";
import { changedPaths, readFolder, type SourceFiles } from "./read-folder.js";
import { findRelease } from "./release-tags.js";
import { compileSnapshot, type Snapshot } from "./snapshot.js";

interface ReloadFailure {
  time: string;
  message: string;
  problems: readonly Problem[];
}

export type Reload =
  | { outcome: "ok"; snapshot: Snapshot; changed: string[] }
  | { outcome: "failed"; snapshot: Snapshot; failure: ReloadFailure };

/** Has the last word on a snapshot that compiled: returns it, or throws a LoadError. */
export type Admit = (snapshot: Snapshot, previous: Snapshot | undefined) => Snapshot;

export interface LiveSnapshot {
  current(): Snapshot;
  loadedAt(): string;
  /** Why the files on disk are not the ones being served. */
  failure(): ReloadFailure | undefined;
  /** Gives undefined when nothing has changed since the last try. */
  reload(): Reload | undefined;
}

/** The first load throws its LoadError. A later one that fails leaves the last good snapshot serving. */
export function loadSnapshot(dir: string, env: NodeJS.ProcessEnv, admit: Admit): LiveSnapshot {
  const load = (files: SourceFiles, previous?: Snapshot) =>
    admit({ ...compileSnapshot(files, env, previous), release: findRelease(dir, files) }, previous);
  let lastRead: SourceFiles | undefined = readFolder(dir);
  let current = load(lastRead);
  let loadedAt = new Date().toISOString();
  let failure: ReloadFailure | undefined;

  const reload = (): Reload | undefined => {
    const before = lastRead;
    lastRead = undefined;
    try {
      lastRead = readFolder(dir);
      if (before && changedPaths(before, lastRead).length === 0) return undefined;
      const changed = changedPaths(current.files, lastRead);
      current = load(lastRead, current);
      loadedAt = new Date().toISOString();
      failure = undefined;
      return { outcome: "ok", snapshot: current, changed };
    } catch (error) {
      const problems = error instanceof LoadError ? error.problems : [];
      failure = {
        time: new Date().toISOString(),
        message: problems.map(formatProblem).join("\n") || messageOf(error),
        problems,
      };
      return { outcome: "failed", snapshot: current, failure };
    }
  };
  return { current: () => current, loadedAt: () => loadedAt, failure: () => failure, reload };
}
