import { GATEWAY_FILE } from "../../platform/config/gateway-config.js";
import { collectProblems, type Problem } from "../../platform/config/problem.js";
import { messageOf } from "../../platform/errors.js";
import { checkLock } from "../releases/lock.js";
import { trustedKeys } from "./signing.js";
import { type ApprovalStatus, approvalStatuses } from "./status.js";
import type { Approvable } from "./units.js";

export interface Verification {
  statuses: ApprovalStatus[];
  problems: Problem[];
}

/** Whether this wording may run: it matches the lock and has every approval. It needs no store and no network. */
export function verifySnapshot(snapshot: Approvable, env: NodeJS.ProcessEnv): Verification {
  const problems: Problem[] = [];
  collectProblems(problems, () => problems.push(...checkLock(snapshot)));
  let statuses: ApprovalStatus[] = [];
  try {
    statuses = approvalStatuses(snapshot, trustedKeys(env));
  } catch (error) {
    problems.push({
      file: GATEWAY_FILE,
      line: 1,
      rule: "approval",
      message: "Approvals cannot be checked.",
      remedy: messageOf(error),
    });
  }
  return { statuses, problems: [...problems, ...problemsOf(statuses)] };
}

function problemsOf(statuses: readonly ApprovalStatus[]): Problem[] {
  const problem = (file: string, message: string, remedy: string) => ({
    file,
    line: 1,
    rule: "approval",
    message,
    remedy,
  });
  const problems = statuses.flatMap(({ files, missing, unapproved, untrusted }) => [
    ...untrusted.map((file) =>
      problem(
        file,
        "This approval was edited, or signed by a key that is not trusted.",
        "Check TIERGATE_PUBLIC_KEY, or restore the file.",
      ),
    ),
    ...unapproved.map((file) =>
      problem(
        file,
        `${file in files ? "This wording" : "Removing or archiving this file"} lacks the approval of ${missing.join(" and ")}.`,
        "Propose it with `tiergate sync push`, and fetch its approvals with `tiergate sync pull`.",
      ),
    ),
  ]);
  // Several tasks can share a partial or an approval.
  return [...new Map(problems.map((found) => [`${found.file} ${found.message}`, found])).values()];
}
