import { sha256 } from "../../../platform/sha256.js";
import { readCsv } from "./csv.js";
import { createIndex, type PeopleIndex } from "./index-people.js";
import { readJson } from "./json.js";
import { Unreadable } from "./sheet.js";
import type { DirectorySummary } from "./summary.js";
import { type Collector, readEntries } from "./tables.js";
import { readXlsx } from "./xlsx.js";

/** The people who are always redacted. It keeps hashes only. */
export interface Directory {
  readonly hash: string;
  readonly summary: DirectorySummary;
  readonly index: PeopleIndex;
}

/** Gives `previous` when the file is the same. */
export function compileDirectory(file: string, content: string, previous?: Directory): Directory {
  const hash = sha256(content);
  if (previous?.hash === hash && previous.summary.file === file) return previous;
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
  return { hash, index, summary: { file, people: people.size, columns: [...columns] } };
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
