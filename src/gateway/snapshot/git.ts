import { spawnSync } from "node:child_process";

const TIME_LIMIT_MS = 10_000;

/** Runs Git in a folder and gives what it prints, or throws with Git's own complaint. */
export function git(dir: string, args: readonly string[], input?: string): string {
  const options = { cwd: dir, input, encoding: "utf8", timeout: TIME_LIMIT_MS, maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr, error } = spawnSync("git", args, options);
  if (error) throw new Error(`Git cannot be run (${error.message}). Check that it is installed.`);
  if (status !== 0) throw new Error(`git ${args[0]} failed: ${stderr.trim()}`);
  return stdout;
}

/** For a question whose answer is "none" where there is no Git, repository or file. */
export function askGit(dir: string, args: readonly string[]): string {
  try {
    return git(dir, args);
  } catch {
    return "";
  }
}
