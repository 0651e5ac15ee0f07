import { readingGrade } from "../../gateway/prompts/reading-grade.js";
import { splitFrontMatter } from "../../gateway/prompts/template-file.js";
import { changedPaths, type SourceFiles } from "../../gateway/snapshot/read-folder.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { LEADS } from "../../platform/config/gateway-config.js";
import { collectProblems } from "../../platform/config/problem.js";
import { GatewayError } from "../../platform/errors.js";
import { trustedKeys } from "../approvals/signing.js";
import { type ApprovalStatus, approvalStatuses } from "../approvals/status.js";
import { type Finding, formatFinding } from "../lint/finding.js";
import { lintFiles } from "../lint/lint.js";
import { LOCK_FILE, parseLock } from "../releases/lock.js";
import { affectedTasks } from "./affected-tasks.js";
import { applyChanges, type Changes, unifiedDiff } from "./changes.js";
import type { Assessment } from "./proposal-schema.js";

/** Works out what reviewers need to know of some changes. Throws when no gateway could serve the result. */
export function assessChanges(
  live: Snapshot,
  changes: Changes,
  env: NodeJS.ProcessEnv,
): { assessment: Assessment; proposed: Snapshot } {
  const files = applyChanges(live.files, changes);
  const { findings, snapshot: proposed } = lintFiles(files, env, live);
  const errors = findings.filter(({ severity }) => severity === "error");
  if (!proposed) throw unservableError(errors);
  const lockErrors = errors.filter(({ rule, file }) => rule === "lock" || rule === "unpublished" || file === LOCK_FILE);
  if (lockErrors.length > 0) throw unservableError(lockErrors);
  assertLockPreserved(live.files, files);

  const keys = env.TIERGATE_PUBLIC_KEY ? trustedKeys(env) : [];
  const before = approvalStatuses(live, keys);
  // The proposal covers exactly what enforcement would refuse. Archiving a task sends no new wording, so it needs no
  // approval.
  const covered = approvalStatuses(proposed, keys).filter(({ missing }) => missing.length > 0);
  const changed = changedPaths(live.files, files);

  const unapproved = unseenFiles(covered, before, live.files, files);
  const assessment = {
    changes: changed.map((path) => describeChange(path, live.files.get(path) ?? null, files.get(path) ?? null)),
    unapproved: [...unapproved].map(([path, text]) => ({ path, text })),
    tasks: affectedTasks(live.library, proposed.library, new Set([...changed, ...unapproved.keys()])),
    findings,
    covers: Object.fromEntries(covered.map(({ name, files }) => [name, files])),
    needs: LEADS.filter((role) => covered.some(({ needs }) => needs.includes(role))),
  };
  return { assessment, proposed };
}

/** The files that an approval would cover and that no diff shows in full. Null marks one that is no longer in force. */
function unseenFiles(
  covered: readonly ApprovalStatus[],
  liveStatuses: readonly ApprovalStatus[],
  live: SourceFiles,
  proposed: SourceFiles,
) {
  const isChanged = (path: string) => live.get(path) !== proposed.get(path);
  return new Map(
    covered.flatMap(({ files, unapproved, needs }) => {
      const approved = filesApprovedBy(needs, liveStatuses);
      // A diff is enough only for a new file or an approved one. A draft that is made active would show as one changed
      // line.
      const isShownByDiff = (path: string) =>
        isChanged(path) && (approved.has(path) || !live.has(path) || !proposed.has(path));
      // A partial that is already approved elsewhere is not shown again, unless it is the only thing to approve.
      const unreviewed = unapproved.filter((path) => isChanged(path) || !approved.has(path) || !(path in files));
      return (unreviewed.length > 0 ? unreviewed : unapproved)
        .filter((path) => !isShownByDiff(path))
        .map((path) => [path, path in files ? (proposed.get(path) ?? null) : null]);
    }),
  );
}

/** The files that all of these roles have approved. One that needed fewer roles is still new to the others. */
function filesApprovedBy(roles: ApprovalStatus["needs"], statuses: readonly ApprovalStatus[]): Set<string> {
  return new Set(
    statuses
      .filter(({ needs }) => roles.every((role) => needs.includes(role)))
      .flatMap(({ files, unapproved }) => Object.keys(files).filter((path) => !unapproved.includes(path))),
  );
}

function describeChange(path: string, before: string | null, after: string | null): Assessment["changes"][number] {
  const gradeOf = (text: string | null) =>
    text !== null && path.endsWith(".md")
      ? (collectProblems([], () => readingGrade(splitFrontMatter(path, text).body.text)) ?? null)
      : null;
  return {
    path,
    before,
    after,
    diff: unifiedDiff(path, before, after),
    reading_grade: { before: gradeOf(before), after: gradeOf(after) },
  };
}

/**
 * Lint compares files with the proposed lock. Only the live lock shows that both were edited, or that the folder is
 * behind.
 */
function assertLockPreserved(live: SourceFiles, proposed: SourceFiles): void {
  const lock = parseLock(proposed.get(LOCK_FILE));
  const published = collectProblems([], () => parseLock(live.get(LOCK_FILE))) ?? {};
  const lost = Object.keys(published).filter((name) => lock[name] !== published[name]);
  if (lost.length === 0) return;
  const remedy =
    "If your folder is behind, bring it up to date. Otherwise restore the lock, and publish a new version.";
  throw new GatewayError("CONFLICT", `The proposal changes or drops the published ${lost.join(", ")}. ${remedy}`, {
    versions: lost,
  });
}

function unservableError(findings: Finding[]): GatewayError {
  return new GatewayError(
    "INVALID_REQUEST",
    `These files cannot be served as they are.\n${findings.map(formatFinding).join("\n")}`,
    { findings },
  );
}
