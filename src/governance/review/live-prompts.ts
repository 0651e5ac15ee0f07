import { z } from "zod";
import { authorize } from "../../gateway/auth/authorize.js";
import type { Caller } from "../../gateway/auth/caller.js";
import { APPROVALS_FOLDER, isPromptContent } from "../../gateway/snapshot/prompt-content.js";
import { isSourcePath } from "../../gateway/snapshot/read-folder.js";
import { type Approval, approvalFile } from "../approvals/approval.js";
import { type ReviewServices, wholeLibrary } from "./proposals.js";

/** An approval older than these proposals has long been either merged or abandoned. */
const RECENT_PROPOSALS = 500;

const textByPath = z.record(z.string(), z.string());

export const livePromptsSchema = z.object({
  snapshot: z.string(),
  files: textByPath.describe("The prompts, policy and approvals that are being served."),
  approvals: textByPath.describe("Signed approvals that are not among them."),
});

export type LivePrompts = z.output<typeof livePromptsSchema>;

export function isSynced(path: string): boolean {
  return isPromptContent(path) || (isSourcePath(path) && path.startsWith(APPROVALS_FOLDER));
}

export async function readLivePrompts({ live, store }: ReviewServices, caller: Caller): Promise<LivePrompts> {
  const snapshot = live.current();
  authorize(caller, "read_drafts", wholeLibrary(snapshot));
  const rows = await store.db
    .selectFrom("proposals")
    .select("approvals")
    .orderBy("created_at", "desc")
    .limit(RECENT_PROPOSALS)
    .execute();
  const signed = rows.flatMap((row): Approval[] => JSON.parse(row.approvals)).map(approvalFile);
  return {
    snapshot: snapshot.id,
    files: Object.fromEntries([...snapshot.files].filter(([path]) => isSynced(path))),
    approvals: Object.fromEntries(signed.filter(([path]) => !snapshot.files.has(path))),
  };
}
