import { existsSync } from "node:fs";
import type { Command } from "commander";
import { type FolderOptions, loadEnvironment, withDirAndJson } from "../folder.js";
import { printData, table } from "../output.js";

export function define(command: Command): void {
  withDirAndJson(
    command
      .command("backup")
      .description("write a copy of the embedded store to a new file, even while a gateway is serving")
      .argument("<file>", "the file to write"),
  ).action(backup);
  withDirAndJson(
    command
      .command("copy")
      .description("copy the embedded store, whole, to the empty database that DATABASE_URL names"),
  ).action(copy);
}

async function backup(file: string, options: FolderOptions): Promise<void> {
  if (loadEnvironment(options.dir).DATABASE_URL) {
    throw new Error("DATABASE_URL is set, so the store is in PostgreSQL. Back it up with pg_dump.");
  }
  const path = await findEmbeddedStore(options.dir);
  const { backUpStore } = await import("../../platform/store/backup.js");
  const bytes = await backUpStore(path, file);
  const next = "To restore it, stop the gateway and put it in an empty data/ folder as tiergate.db.";
  printData(options, { file, bytes }, () => `Wrote ${file} (${(bytes / 1e6).toFixed(1)} MB). ${next}`);
}

async function copy(options: FolderOptions): Promise<void> {
  const { dir } = options;
  const databaseUrl = loadEnvironment(dir).DATABASE_URL;
  if (!databaseUrl) throw new Error("Set DATABASE_URL to the PostgreSQL database that should receive the copy.");
  await findEmbeddedStore(dir);
  const { openStore } = await import("../../platform/store/store.js");
  const { copyStore } = await import("../../platform/store/copy-store.js");

  const source = await openStore({ dir, isBlocking: true });
  const target = await openStore({ databaseUrl, hasNoTimeout: true });
  const tables = await copyStore(source, target).finally(() => Promise.all([source.db.destroy(), target.db.destroy()]));
  const next = "Copied. Start the gateway with DATABASE_URL set. The embedded store is unchanged.";
  printData(options, { tables }, () => `${table(["TABLE", "ROWS"], Object.entries(tables))}\n\n${next}`);
}

async function findEmbeddedStore(dir: string): Promise<string> {
  const path = (await import("../../platform/store/sqlite.js")).embeddedStorePath(dir);
  if (!existsSync(path)) throw new Error(`There is no embedded store at ${path}.`);
  return path;
}
