import type { KeyObject } from "node:crypto";
import { APPROVALS_FOLDER } from "../../gateway/snapshot/prompt-content.js";
import type { Lead } from "../../platform/config/gateway-config.js";
import { type Approval, isSignedBy, parseApproval } from "./approval.js";
import { type Approvable, type ApprovalUnit, approvalUnits, CORE, differingFiles } from "./units.js";

/** Which approvals one unit has among the files in the folder, and which it lacks. */
export interface ApprovalStatus extends ApprovalUnit {
  approvals: Approval[];
  missing: Lead[];
  /** When approval is missing: the files added, edited or removed since the nearest approved state. */
  unapproved: string[];
  /** Approval files that would count, but for their signatures. */
  untrusted: string[];
}

interface ApprovalFile {
  path: string;
  approval: Approval;
  isTrusted(): boolean;
}

export function approvalStatuses(snapshot: Approvable, keys: readonly KeyObject[]): ApprovalStatus[] {
  const byUnit = new Map<string, ApprovalFile[]>();
  for (const [path, text] of snapshot.files) {
    const approval = path.startsWith(APPROVALS_FOLDER) ? parseApproval(text) : undefined;
    if (!approval) continue;
    // Approvals pile up over the years, so a signature is checked only when it matters, and once.
    let isSigned: boolean | undefined;
    const file = { path, approval, isTrusted: () => (isSigned ??= isSignedBy(keys, approval)) };
    for (const name of Object.keys(approval.covers)) byUnit.set(name, [...(byUnit.get(name) ?? []), file]);
  }
  return approvalUnits(snapshot).map((unit) => {
    const approvalFiles = byUnit.get(unit.name) ?? [];
    return statusOf(unit, unit.name === CORE ? withoutSuperseded(approvalFiles, unit) : approvalFiles);
  });
}

/**
 * Only the newest complete approval of the core counts. Otherwise, archiving a part that was added later would make the
 * core match an older approval, and would remove a safeguard without anyone's consent.
 */
function withoutSuperseded(approvalFiles: readonly ApprovalFile[], core: ApprovalUnit): ApprovalFile[] {
  const timeOf = (group: Approval[]) => Math.max(...group.map(({ time }) => Date.parse(time)));
  const [, ...older] = byProposal(approvalFiles, core)
    .filter((group) => group.length === core.needs.length)
    .sort((a, b) => timeOf(b) - timeOf(a));
  const superseded = new Set(older.flat().map(({ proposal }) => proposal));
  return approvalFiles.filter(({ approval }) => !superseded.has(approval.proposal));
}

function statusOf(unit: ApprovalUnit, approvalFiles: readonly ApprovalFile[]): ApprovalStatus {
  const differences = (approval: Approval) => differingFiles(unit.files, approval.covers[unit.name] ?? {});
  const exact = approvalFiles.filter(({ approval }) => differences(approval).length === 0);
  const [approvals = []] = byProposal(exact, unit).sort((a, b) => b.length - a.length);
  const missing = unit.needs.filter((role) => !approvals.some((approval) => approval.role === role));
  if (missing.length === 0) return { ...unit, approvals, missing, unapproved: [], untrusted: [] };

  const [unapproved = Object.keys(unit.files)] = byProposal(approvalFiles, unit)
    .filter((group) => group.length === unit.needs.length)
    .map((group) => [...new Set(group.flatMap(differences))])
    .sort((a, b) => a.length - b.length);
  const untrusted = exact.filter(({ isTrusted }) => !isTrusted()).map(({ path }) => path);
  return { ...unit, approvals, missing, unapproved, untrusted };
}

/**
 * Groups the valid approvals by proposal. A group has one for each role, from different callers, and none from the
 * proposer.
 */
function byProposal(approvalFiles: readonly ApprovalFile[], { needs }: ApprovalUnit): Approval[][] {
  const groups = new Map<string, Approval[]>();
  for (const { approval, isTrusted } of approvalFiles) {
    const { proposal, proposer, reviewer, role } = approval;
    const group = groups.get(proposal) ?? [];
    const isRepeat = group.some((other) => other.role === role || other.reviewer === reviewer);
    if (needs.includes(role) && reviewer !== proposer && !isRepeat && isTrusted())
      groups.set(proposal, [...group, approval]);
  }
  return [...groups.values()];
}
