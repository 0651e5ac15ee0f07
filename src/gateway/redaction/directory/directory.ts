import { sha256 } from "../../../platform/sha256.js";
import { shareTables } from "../../../platform/threads/copies.js";
import { isLarge } from "../../../platform/threads/is-large.js";
import { ThreadPool } from "../../../platform/threads/thread-pool.js";
import { readCsv } from "./csv.js";
import { createIndex, type PeopleIndex, reviveIndex } from "./index-people.js";
import { readJson } from "./json.js";
import { Unreadable } from "./sheet.js";
import type { DirectorySummary } from "./summary.js";
import { type Collector, readEntries } from "./tables.js";
import { readXlsx } from "./xlsx.js";

const threads = new ThreadPool<{ indexDirectory: typeof indexDirectory }>(new URL("./directory.js", import.meta.url), {
  maxThreads: 1,
  // Reading a large file takes hundreds of megabytes, which a thread gives back when it stops.
  idleMs: 0,
  lowPriority: true,
});

/** The people who are always redacted. */
export interface Directory {
  /** The file's content, which its snapshot holds anyway, and the SHA-256 of that. */
  readonly content: string;
  readonly hash: string;
  readonly summary: DirectorySummary;
  readonly index: PeopleIndex;
}

/** Gives `previous` when the file is the same. */
export function compileDirectory(file: string, content: string, previous?: Directory): Directory {
  return isOf(file, content, previous) ? previous : { ...indexDirectory(file, content), content };
}

/** The same, but a large file is read on a worker thread. */
export async function compileDirectoryOnThread(
  file: string,
  content: string,
  previous?: Directory,
): Promise<Directory> {
  if (isOf(file, content, previous) || !isLarge(content)) return compileDirectory(file, content, previous);
  const { index, ...rest } = await threads.run("indexDirectory", file, content);
  return { ...rest, content, index: reviveIndex(index) };
}

function isOf(file: string, content: string, directory?: Directory): directory is Directory {
  return directory?.summary.file === file && directory.content === content;
}

export function indexDirectory(file: string, content: string): Omit<Directory, "content"> {
  const { index, add } = createIndex(Math.min(content.length / 12, 300_000));
  const [people, columns] = [new Set<string | undefined>(), new Set<string>()];
  readDirectory(file, content, {
    person(names) {
      people.add(names[0]);
      for (const name of names) add("PERSON", name);
    },
    value: add,
    column: (label) => columns.add(label),
  });
  shareTables(index);
  return { hash: sha256(content), index, summary: { file, people: people.size, columns: [...columns] } };
}

/** `content` is text, or a workbook in base64. Reads everyone, or throws a LoadError that never quotes the file. */
export function readDirectory(file: string, content: string, collect: Collector): void {
  try {
    if (/\.xlsx$/i.test(file)) readEntries(readXlsx(Buffer.from(content, "base64")), collect);
    else readEntries(/jsonl?$/i.test(file) ? readJson(content) : readCsv(content), collect);
  } catch (error) {
    throw error instanceof Unreadable ? error.in(file) : error;
  }
}
