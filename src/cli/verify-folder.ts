import { LoadError } from "../config/problem.js";
import { askGit } from "../snapshot/git.js";
import { compileFolder } from "./folder.js";

/** Checks the lock and the approvals, whether or not the folder enforces them. */
export async function verifyFolder(dir: string) {
  const isKeyFromOutside = Boolean(process.env.TIERGATE_PUBLIC_KEY);
  const snapshot = await compileFolder(dir);
  if (!isKeyFromOutside && askGit(dir, ["ls-files", ".env"])) {
    const remedy = "Take it out of Git, or set TIERGATE_PUBLIC_KEY in the environment.";
    throw new LoadError([
      { file: ".env", line: 1, rule: "approval", message: "A committed file cannot say which key to trust.", remedy },
    ]);
  }
  const { verifySnapshot } = await import("../governance/verify.js");
  return { snapshot, ...verifySnapshot(snapshot, process.env) };
}
