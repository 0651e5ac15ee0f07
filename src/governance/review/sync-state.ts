import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { writeWholeFile } from "../../platform/config/write-file.js";
import { tryParseJson } from "../../platform/json.js";
import type { FileHashes } from "../approvals/subjects.js";

/** For each gateway, the hashes of its files at the last sync. They tell a file that is behind from one that was edited. */
const STATE_FILE = "data/sync.json";
const stateSchema = z.record(z.string(), z.record(z.string(), z.string()));

export function readSynced(dir: string, url: string): FileHashes {
  return readState(dir)[url] ?? {};
}

export function writeSynced(dir: string, url: string, hashes: FileHashes): void {
  writeWholeFile(join(dir, STATE_FILE), JSON.stringify({ ...readState(dir), [url]: hashes }));
}

function readState(dir: string): z.output<typeof stateSchema> {
  const file = join(dir, STATE_FILE);
  return (existsSync(file) && stateSchema.safeParse(tryParseJson(readFileSync(file, "utf8"))).data) || {};
}
