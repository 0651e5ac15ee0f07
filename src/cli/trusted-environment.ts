import { askGit } from "../gateway/snapshot/git.js";
import { LoadError } from "../platform/config/problem.js";
import { loadEnvironment } from "./folder.js";

/** For a command that judges approvals. Whoever can merge could otherwise name a key of their own. */
export function loadTrustedEnvironment(dir: string): NodeJS.ProcessEnv {
  const keyFromOutside = process.env.TIERGATE_PUBLIC_KEY;
  const env = loadEnvironment(dir);
  if (env.TIERGATE_PUBLIC_KEY === keyFromOutside || !askGit(dir, ["ls-files", ".env"])) return env;
  const remedy = "Take it out of Git, or set TIERGATE_PUBLIC_KEY in the environment.";
  throw new LoadError([
    { file: ".env", line: 1, rule: "approval", message: "A committed file cannot say which key to trust.", remedy },
  ]);
}
