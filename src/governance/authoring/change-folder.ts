import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { readFolder } from "../../gateway/snapshot/read-folder.js";
import { compileSnapshot, type Snapshot } from "../../gateway/snapshot/snapshot.js";
import { decodeText } from "../../platform/config/decode-text.js";
import { LoadError, type Problem } from "../../platform/config/problem.js";
import { encodeLike, writeWholeFile } from "../../platform/config/write-file.js";
import { assertPublishedUnchanged, lockWarnings } from "./published.js";

/** A gateway folder, as it was when a command began. */
export interface Folder {
  dir: string;
  env: NodeJS.ProcessEnv;
  snapshot: Snapshot;
}

export interface Changed {
  snapshot: Snapshot;
  /** The warnings about the files that were written. */
  warnings: Problem[];
}

export function openFolder(dir: string, env: NodeJS.ProcessEnv): Folder {
  return { dir, env, snapshot: compileSnapshot(readFolder(dir), env) };
}

/** Writes these files in order, or removes those that are null, but only if the folder then still compiles. */
export function changeFolder(folder: Folder, changes: ReadonlyMap<string, string | null>): Changed {
  const snapshot = compileWith(folder, changes);
  assertPublishedUnchanged(folder.snapshot, snapshot, [...changes.keys()]);
  const warnings = [...snapshot.warnings, ...lockWarnings(snapshot)].filter(({ file }) => changes.has(file));
  const originals = new Map([...changes.keys()].map((file) => [file, readUnchanged(folder, file)]));
  for (const [file, text] of changes) {
    const path = join(folder.dir, file);
    const original = originals.get(file);
    if (text === null) keepAndRemove(folder, file);
    else if (text !== folder.snapshot.files.get(file))
      writeWholeFile(path, original ? encodeLike(original, text) : text);
  }
  return { snapshot, warnings };
}

function compileWith({ env, snapshot }: Folder, changes: ReadonlyMap<string, string | null>): Snapshot {
  const files = new Map(snapshot.files);
  try {
    for (const [file, text] of changes) {
      if (text === null) files.delete(file);
      // Decoded again, so that what is checked is what the loader will read.
      else files.set(file, decodeText(Buffer.from(text), file));
    }
    return compileSnapshot(files, env, snapshot);
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    throw new Error(`Nothing was written, because the folder would no longer load:\n${error.message}`);
  }
}

/** A draft may never have been committed, so a copy of each removed file is kept under `data/`. */
function keepAndRemove({ dir, snapshot }: Folder, file: string): void {
  writeWholeFile(join(dir, deletedFolder(snapshot), file), readFileSync(join(dir, file)));
  rmSync(join(dir, file));
}

/** Named after the content, so that no copy replaces a different one. */
export function deletedFolder({ id }: Snapshot): string {
  return `data/deleted/${id}`;
}

function readUnchanged({ dir, snapshot }: Folder, file: string): Buffer | undefined {
  const path = join(dir, file);
  const bytes = existsSync(path) ? readFileSync(path) : undefined;
  if ((bytes && decodeText(bytes, file)) === snapshot.files.get(file)) return bytes;
  throw new Error(`Nothing was written, because ${file} changed while this command ran. Run it again.`);
}
