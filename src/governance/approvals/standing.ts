import type { KeyObject } from "node:crypto";
import { APPROVALS_FOLDER } from "../../gateway/snapshot/prompt-content.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import type { Lead } from "../../platform/config/gateway-config.js";
import { type Approval, isSignedBy, parseApproval } from "./approval.js";
import { CORE, differingFiles, type Subject, subjectsOf } from "./subjects.js";

/** How far one subject is approved by the files in the folder. */
export interface Standing extends Subject {
  approvals: Approval[];
  missing: Lead[];
  /** When approval is missing: the files added, edited or removed since the nearest approved state. */
  unapproved: string[];
  /** Approval files that would count, but for their signatures. */
  untrusted: string[];
}

interface Filed {
  path: string;
  approval: Approval;
  isTrusted(): boolean;
}

export function standingOf(snapshot: Snapshot, keys: readonly KeyObject[]): Standing[] {
  const bySubject = new Map<string, Filed[]>();
  for (const [path, text] of snapshot.files) {
    const approval = path.startsWith(APPROVALS_FOLDER) ? parseApproval(text) : undefined;
    if (!approval) continue;
    // Approvals pile up over the years, so a signature is checked only when it matters, and once.
    let verdict: boolean | undefined;
    const filed = { path, approval, isTrusted: () => (verdict ??= isSignedBy(keys, approval)) };
    for (const name of Object.keys(approval.covers)) bySubject.set(name, [...(bySubject.get(name) ?? []), filed]);
  }
  return subjectsOf(snapshot).map((subject) => {
    const filed = bySubject.get(subject.name) ?? [];
    return judge(subject, subject.name === CORE ? withoutSuperseded(filed, subject) : filed);
  });
}

/**
 * Only the newest complete approval of the core counts. Otherwise archiving a part that was added later would match
 * an older one, and a safeguard would go with nobody's consent.
 */
function withoutSuperseded(filed: readonly Filed[], core: Subject): Filed[] {
  const timeOf = (group: Approval[]) => Math.max(...group.map(({ time }) => Date.parse(time)));
  const [, ...older] = byProposal(filed, core)
    .filter((group) => group.length === core.needs.length)
    .sort((a, b) => timeOf(b) - timeOf(a));
  const superseded = new Set(older.flat().map(({ proposal }) => proposal));
  return filed.filter(({ approval }) => !superseded.has(approval.proposal));
}

function judge(subject: Subject, filed: readonly Filed[]): Standing {
  const differences = (approval: Approval) => differingFiles(subject.files, approval.covers[subject.name] ?? {});
  const exact = filed.filter(({ approval }) => differences(approval).length === 0);
  const [approvals = []] = byProposal(exact, subject).sort((a, b) => b.length - a.length);
  const missing = subject.needs.filter((role) => !approvals.some((approval) => approval.role === role));
  if (missing.length === 0) return { ...subject, approvals, missing, unapproved: [], untrusted: [] };

  const [unapproved = Object.keys(subject.files)] = byProposal(filed, subject)
    .filter((group) => group.length === subject.needs.length)
    .map((group) => [...new Set(group.flatMap(differences))])
    .sort((a, b) => a.length - b.length);
  const untrusted = exact.filter(({ isTrusted }) => !isTrusted()).map(({ path }) => path);
  return { ...subject, approvals, missing, unapproved, untrusted };
}

/** Approvals count together only within one proposal: one for each role, each by another key, none the proposer's. */
function byProposal(filed: readonly Filed[], { needs }: Subject): Approval[][] {
  const groups = new Map<string, Approval[]>();
  for (const { approval, isTrusted } of filed) {
    const { proposal, proposer, reviewer, role } = approval;
    const group = groups.get(proposal) ?? [];
    const isRepeat = group.some((other) => other.role === role || other.reviewer === reviewer);
    if (needs.includes(role) && reviewer !== proposer && !isRepeat && isTrusted())
      groups.set(proposal, [...group, approval]);
  }
  return [...groups.values()];
}
