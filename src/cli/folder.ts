import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseEnv } from "node:util";
import type { Command } from "commander";
import { askGit } from "../gateway/snapshot/git.js";
import type { Snapshot } from "../gateway/snapshot/snapshot.js";
import { decodeText } from "../platform/config/decode-text.js";
import { LoadError } from "../platform/config/problem.js";
import type { Store } from "../platform/store/store.js";
import type { Gateway } from "../server/gateway.js";

export interface FolderOptions {
  dir: string;
  json?: boolean;
}

export function withDir(command: Command): Command {
  return command.option("--dir <dir>", "the gateway folder", ".");
}

export function withDirAndJson(command: Command): Command {
  return withDir(command).option("--json", "print JSON");
}

/** Adds the folder's `.env` to the environment. What is already set wins. */
export function loadEnvironment(dir: string): NodeJS.ProcessEnv {
  if (!existsSync(dir)) throw new Error(`There is no folder ${dir}. \`tiergate init ${dir}\` makes one.`);
  const file = join(dir, ".env");
  const settings = existsSync(file) ? parseEnv(decodeText(readFileSync(file), ".env")) : {};
  for (const [name, value] of Object.entries(settings)) if (value && !process.env[name]) process.env[name] = value;
  return process.env;
}

/** The folder as it is on disk, approved or not. */
export async function compileFolder(dir: string): Promise<Snapshot> {
  const [{ readFolder }, { compileSnapshot }] = await Promise.all([
    import("../gateway/snapshot/read-folder.js"),
    import("../gateway/snapshot/snapshot.js"),
  ]);
  return compileSnapshot(readFolder(dir), loadEnvironment(dir));
}

export async function withStore<Result>(dir: string, work: (store: Store) => Promise<Result>): Promise<Result> {
  const { openStore } = await import("../platform/store/store.js");
  const store = await openStore({ dir, databaseUrl: loadEnvironment(dir).DATABASE_URL, isBlocking: true });
  return work(store).finally(() => store.db.destroy());
}

/** For a command that only reads. It gives undefined for a folder that has no store yet, and makes none. */
export async function withExistingStore<Result>(dir: string, work: (store: Store) => Promise<Result>) {
  const { embeddedStorePath } = await import("../platform/store/sqlite.js");
  return loadEnvironment(dir).DATABASE_URL || existsSync(embeddedStorePath(dir)) ? withStore(dir, work) : undefined;
}

/**
 * Opens a gateway on the folder in this process, so that a command's calls go through the same pipeline as any other.
 */
export async function withGateway<Result>(dir: string, work: (gateway: Gateway) => Promise<Result>): Promise<Result> {
  const env = loadEnvironment(dir);
  const [{ openGateway }, { createLogger }] = await Promise.all([
    import("../server/gateway.js"),
    import("../platform/logger.js"),
  ]);
  const gateway = await openGateway({ dir, env, logger: createLogger({ LOG_LEVEL: "error" }, process.stderr) });
  return work(gateway).finally(() => gateway.close());
}

/** Checks the lock and the approvals, whether or not the folder enforces them. */
export async function verifyFolder(dir: string) {
  const env = loadTrustedEnvironment(dir);
  const snapshot = await compileFolder(dir);
  const { verifySnapshot } = await import("../governance/approvals/verify.js");
  return { snapshot, ...verifySnapshot(snapshot, env) };
}

/**
 * For commands that check approvals. It refuses a public key from a committed `.env`, which anyone who merges could
 * replace.
 */
export function loadTrustedEnvironment(dir: string): NodeJS.ProcessEnv {
  const keyFromOutside = process.env.TIERGATE_PUBLIC_KEY;
  const env = loadEnvironment(dir);
  if (env.TIERGATE_PUBLIC_KEY === keyFromOutside || !askGit(dir, ["ls-files", ".env"])) return env;
  const remedy = "Take it out of Git, or set TIERGATE_PUBLIC_KEY in the environment.";
  throw new LoadError([
    { file: ".env", line: 1, rule: "approval", message: "A committed file cannot say which key to trust.", remedy },
  ]);
}
