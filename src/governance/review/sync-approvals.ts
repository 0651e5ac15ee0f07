import { askGit } from "../../gateway/snapshot/git.js";
import { APPROVALS_FOLDER } from "../../gateway/snapshot/prompt-content.js";
import type { SourceFiles } from "../../gateway/snapshot/read-folder.js";
import { compileSnapshot } from "../../gateway/snapshot/snapshot.js";
import { collectProblems } from "../../platform/config/problem.js";
import { parseApproval } from "../approvals/approval.js";
import { CORE, differingFiles, subjectsOf } from "../approvals/subjects.js";

/**
 * Those of the offered approvals that are of this folder's wording. Others would clutter the commit, and one of another
 * core would supersede the folder's own. Undefined when the folder does not load, so that there is no telling.
 */
export function approvalsFor(files: SourceFiles, offered: [path: string, text: string][], env: NodeJS.ProcessEnv) {
  if (offered.length === 0) return [];
  const snapshot = collectProblems([], () => compileSnapshot(files, env));
  if (!snapshot) return undefined;
  const subjects = subjectsOf(snapshot);
  return offered.filter(([, text]) => {
    const covers = parseApproval(text)?.covers ?? {};
    const matched = subjects.filter(
      ({ name, files }) => covers[name] && differingFiles(files, covers[name]).length === 0,
    );
    return CORE in covers ? matched.some(({ name }) => name === CORE) : matched.length > 0;
  });
}

/** A folder that has reverted a merge looks like one that is behind. Only Git can tell them apart. */
export function demandNoRollbackUndone(dir: string, restored: readonly string[]): void {
  const approvals = restored.filter((path) => path.startsWith(APPROVALS_FOLDER));
  if (approvals.length === 0) return;
  const options = ["--diff-filter=D", "--no-renames", "--name-only", "--relative", "--format="];
  const removed = askGit(dir, ["log", ...options, "--", APPROVALS_FOLDER]).split("\n");
  const undone = approvals.find((path) => removed.includes(path));
  if (!undone) return;
  throw new Error(
    `A commit here removed ${undone}, which the gateway still serves, so a pull would undo a rollback. Nothing was written. Deploy the rollback first, or update this folder with Git.`,
  );
}
