import { existsSync } from "node:fs";
import type { Command } from "commander";
import { type FolderOptions, loadEnvironment, withDirAndJson } from "../folder.js";
import { printData, table } from "../output.js";

export function define(command: Command): void {
  withDirAndJson(
    command
      .command("copy")
      .description("copy the embedded store, whole, to the empty database that DATABASE_URL names"),
  ).action(copy);
}

async function copy(options: FolderOptions): Promise<void> {
  const { dir } = options;
  const databaseUrl = loadEnvironment(dir).DATABASE_URL;
  if (!databaseUrl) throw new Error("Set DATABASE_URL to the PostgreSQL database that should receive the copy.");
  const { embeddedStorePath } = await import("../../platform/store/sqlite.js");
  if (!existsSync(embeddedStorePath(dir))) throw new Error(`There is no embedded store at ${embeddedStorePath(dir)}.`);
  const { openStore } = await import("../../platform/store/store.js");
  const { copyStore } = await import("../../platform/store/copy-store.js");

  const source = await openStore({ dir });
  const target = await openStore({ databaseUrl, hasNoTimeout: true });
  const tables = await copyStore(source, target).finally(() => Promise.all([source.db.destroy(), target.db.destroy()]));
  const next = "Copied. Start the gateway with DATABASE_URL set. The embedded store is unchanged.";
  printData(options, { tables }, () => `${table(["TABLE", "ROWS"], Object.entries(tables))}\n\n${next}`);
}
