import { isActive } from "../../gateway/prompts/library.js";
import { hashFiles } from "../../gateway/snapshot/prompt-content.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { LEADS, type Lead } from "../../platform/config/gateway-config.js";
import { POLICY_FILE } from "../../platform/config/policy-config.js";
import { sourcesOf } from "../releases/lock.js";

/** The System and welfare tiers and the policy. They are approved as one set, so a removal voids it like an edit. */
export const CORE = "core";

export type FileHashes = Readonly<Record<string, string>>;

/** Something that is approved as a whole: the core, or one situation template with what it includes. */
export interface ApprovalUnit {
  /** `core`, or a task key with its minor. */
  name: string;
  files: FileHashes;
  needs: readonly Lead[];
}

/** The parts of a snapshot that approval concerns. */
export type Approvable = Pick<Snapshot, "files" | "library" | "config">;

export function approvalUnits({ files, library, config }: Approvable): ApprovalUnit[] {
  const active = library.templates.filter(isActive);
  const core = new Map(active.flatMap((template) => (template.tier === "situation" ? [] : [...sourcesOf(template)])));
  const policy = files.get(POLICY_FILE);
  if (policy !== undefined) core.set(POLICY_FILE, policy);
  const needs = LEADS.filter((role) => config.governance.situation_approvals.includes(role));
  return [
    { name: CORE, files: hashFiles(core), needs: LEADS },
    ...library.tasks
      .filter(isActive)
      .map((task) => ({ name: task.pinnedKey, files: hashFiles(sourcesOf(task)), needs })),
  ];
}

export function differingFiles(a: FileHashes, b: FileHashes): string[] {
  return Object.keys({ ...a, ...b })
    .filter((path) => a[path] !== b[path])
    .sort();
}
