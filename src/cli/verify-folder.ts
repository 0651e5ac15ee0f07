import { compileFolder } from "./folder.js";
import { loadTrustedEnvironment } from "./trusted-environment.js";

/** Checks the lock and the approvals, whether or not the folder enforces them. */
export async function verifyFolder(dir: string) {
  const env = loadTrustedEnvironment(dir);
  const snapshot = await compileFolder(dir);
  const { verifySnapshot } = await import("../governance/approvals/verify.js");
  return { snapshot, ...verifySnapshot(snapshot, env) };
}
