import { randomBytes } from "node:crypto";
import type { Kysely } from "kysely";
import { authorize, may, type Resource } from "../../gateway/auth/authorize.js";
import type { Caller } from "../../gateway/auth/caller.js";
import type { Pipeline } from "../../gateway/pipeline/create-pipeline.js";
import type { LiveSnapshot } from "../../gateway/snapshot/live-snapshot.js";
import { hashPromptContent } from "../../gateway/snapshot/prompt-content.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { GatewayError } from "../../platform/errors.js";
import { parseJson, stringifyJson } from "../../platform/json.js";
import { sha256 } from "../../platform/sha256.js";
import type { Store } from "../../platform/store/store.js";
import type { ProposalRow, Tables } from "../../platform/store/tables.js";
import { audited } from "../audit/audit-log.js";
import { isTestOf } from "../evals/cases.js";
import { runTests } from "../evals/run-tests.js";
import { readTests } from "../evals/test-file.js";
import { assessChanges } from "./assess.js";
import type { Changes } from "./changes.js";
import type { Assessment, Proposal, ProposalRequest, ProposalSummary } from "./proposal-schema.js";

export interface ReviewServices {
  dir: string;
  env: NodeJS.ProcessEnv;
  live: LiveSnapshot;
  pipeline: Pipeline;
  store: Store;
}

/** What a proposal of these changes would hold. It runs no test and stores nothing. */
export function previewProposal({ live, env }: ReviewServices, caller: Caller, changes: Changes): Assessment {
  authorize(caller, "propose", wholeLibrary(live.current()));
  const { assessment } = assessChanges(live.current(), changes, env);
  authorize(caller, "propose", tasksIn(assessment));
  return assessment;
}

/** Changes nothing that is live. */
export async function createProposal(
  gateway: ReviewServices,
  caller: Caller,
  { message, changes }: ProposalRequest,
): Promise<Proposal> {
  const live = gateway.live.current();
  authorize(caller, "propose", wholeLibrary(live));
  if (live.keyring.isOpen) {
    const remedy = "Give the author and each lead a key with `tiergate keys create NAME --role ROLE`.";
    throw new GatewayError("FORBIDDEN", `A gateway with no keys cannot tell a proposer from a reviewer. ${remedy}`);
  }
  const { assessment, proposed } = assessChanges(live, changes, gateway.env);
  authorize(caller, "propose", tasksIn(assessment));
  const { needs, covers } = assessment;
  const files = [...new Set([...assessment.changes, ...assessment.unapproved].map(({ path }) => path))];
  if (files.length === 0)
    throw new GatewayError("CONFLICT", "There is nothing to propose: these prompts are live and approved.");

  const tests = await testProposal(gateway, caller, proposed, assessment);
  const base_hash = hashPromptContent(live.files);
  const result_hash = hashPromptContent(proposed.files);
  const summary: ProposalSummary = {
    id: randomBytes(5).toString("hex"),
    created_at: new Date().toISOString(),
    proposer: caller.name,
    message,
    status: needs.length > 0 ? "open" : "approved",
    content_hash: sha256(JSON.stringify([base_hash, result_hash, covers])),
    files,
    needs,
    missing: needs,
    decisions: [],
  };
  const { id, created_at, content_hash } = summary;
  await audited(gateway.store, async (transaction) => {
    const json = {
      summary: JSON.stringify(summary),
      detail: stringifyJson({ ...assessment, tests }),
      approvals: "[]",
    };
    const status = needs.length > 0 ? "open" : "approved";
    await transaction
      .insertInto("proposals")
      .values({ id, created_at, status, base_hash, result_hash, ...json })
      .execute();
    return { action: "proposed", actor: caller.name, details: { proposal: id, content_hash, message, files } };
  });
  return { ...summary, ...assessment, tests };
}

/** The proposals that the caller may read, newest first. */
export async function listProposals(
  { live, store }: ReviewServices,
  caller: Caller,
  { status, limit = 100 }: { status?: ProposalSummary["status"]; limit?: number } = {},
): Promise<ProposalSummary[]> {
  authorize(caller, "read_drafts", wholeLibrary(live.current()));
  const liveHash = hashPromptContent(live.current().files);
  let query = store.db
    .selectFrom("proposals")
    .select(["summary", "base_hash", "result_hash"])
    // The detail is large, so it is read only for a caller whose tasks have to be checked against it.
    .$if(!may(caller, "read_drafts", { task: "*" }), (select) => select.select("detail"))
    .orderBy("created_at", "desc")
    .limit(limit);
  if (status) query = query.where("status", "=", status === "outdated" ? "open" : status);
  if (status === "open") query = query.where((row) => row("base_hash", "=", liveHash).or("result_hash", "=", liveHash));
  if (status === "outdated") query = query.where("base_hash", "!=", liveHash).where("result_hash", "!=", liveHash);
  return (await query.execute())
    .filter(({ detail }) => !detail || may(caller, "read_drafts", tasksIn(JSON.parse(detail))))
    .map((row) => summaryOf(row, liveHash));
}

export async function getProposal({ live, store }: ReviewServices, caller: Caller, id: string): Promise<Proposal> {
  authorize(caller, "read_drafts", wholeLibrary(live.current()));
  const proposal = proposalOf(await findProposalRow(store.db, id), live.current());
  authorize(caller, "read_drafts", tasksIn(proposal));
  return proposal;
}

export async function findProposalRow(db: Kysely<Tables>, id: string): Promise<ProposalRow> {
  const row =
    /^[0-9a-f]+$/.test(id) && (await db.selectFrom("proposals").selectAll().where("id", "=", id).executeTakeFirst());
  if (row) return row;
  throw new GatewayError("NOT_FOUND", "There is no such proposal. `tiergate review list` shows them.");
}

export function proposalOf(row: ProposalRow, live: Snapshot): Proposal {
  return { ...(parseJson(row.detail) as Proposal), ...summaryOf(row, hashPromptContent(live.files)) };
}

/** A proposal shows the lock and all unapproved wording, and can change any task, so a caller needs every task. */
export function wholeLibrary({ library }: Snapshot): Resource {
  return { tasks: library.tasks.map(({ pinnedKey }) => pinnedKey) };
}

/** A proposal can also add tasks that the library does not have yet. */
export function tasksIn({ tasks }: Assessment): Resource {
  return { tasks: tasks.map(({ task_key }) => task_key) };
}

/** A proposal whose own changes have gone live, as they can while approvals are not enforced, is still current. */
function summaryOf(row: Pick<ProposalRow, "summary" | "base_hash" | "result_hash">, liveHash: string): ProposalSummary {
  const summary: ProposalSummary = JSON.parse(row.summary);
  const isOutdated = summary.status === "open" && liveHash !== row.base_hash && liveHash !== row.result_hash;
  return isOutdated ? { ...summary, status: "outdated" } : summary;
}

async function testProposal(
  gateway: ReviewServices,
  proposer: Caller,
  snapshot: Snapshot,
  { tasks, changes }: Assessment,
) {
  const tests = readTests(snapshot.files).tests.filter(
    (test) =>
      changes.some(({ path }) => path === test.file) ||
      tasks.some(({ task_key, after }) => after && isTestOf(test, task_key)),
  );
  // Whoever may propose may have the proposal tested, within their own key's budget and rate limit.
  const caller: Caller = { ...proposer, roles: ["author"] };
  return tests.length > 0 ? runTests({ gateway, snapshot, caller, tests }) : null;
}
