import { z } from "zod";
import { decideProposal, type Verdict } from "../../../governance/review/decisions.js";
import { livePromptsSchema, readLivePrompts } from "../../../governance/review/live-prompts.js";
import {
  assessmentSchema,
  decisionRequestSchema,
  proposalFilterSchema,
  proposalRequestSchema,
  proposalSchema,
  proposalSummarySchema,
} from "../../../governance/review/proposal-schema.js";
import { createProposal, getProposal, listProposals, previewProposal } from "../../../governance/review/proposals.js";
import { route } from "../route.js";

function decisionRoute(path: string, summary: string, verdict: Verdict) {
  return route(
    { method: "post", path, summary, access: "review", body: decisionRequestSchema, response: proposalSchema },
    ({ caller, param, body }, gateway) => decideProposal(gateway, caller, param("id"), verdict, body),
  );
}

export const governanceRoutes = [
  route(
    {
      method: "get",
      path: "/llm/prompts",
      summary: "Fetch the live prompts, and approvals",
      access: "read_drafts",
      response: livePromptsSchema,
    },
    ({ caller }, gateway) => readLivePrompts(gateway, caller),
  ),

  route(
    {
      method: "post",
      path: "/llm/proposals",
      summary: "Propose changes to the prompts",
      access: "propose",
      body: proposalRequestSchema,
      response: proposalSchema,
      status: 201,
    },
    ({ caller, body }, gateway) => createProposal(gateway, caller, body),
  ),

  route(
    {
      method: "post",
      path: "/llm/proposal-preview",
      summary: "See what a proposal would hold",
      access: "propose",
      body: proposalRequestSchema,
      response: assessmentSchema,
    },
    ({ caller, body }, gateway) => previewProposal(gateway, caller, body.changes),
  ),

  route(
    {
      method: "get",
      path: "/llm/proposals",
      summary: "List proposals, newest first",
      access: "read_drafts",
      query: proposalFilterSchema,
      response: z.object({ proposals: z.array(proposalSummarySchema) }),
    },
    async ({ caller, query }, gateway) => ({ proposals: await listProposals(gateway, caller, query) }),
  ),

  route(
    {
      method: "get",
      path: "/llm/proposals/:id",
      summary: "Read a proposal",
      access: "read_drafts",
      response: proposalSchema,
    },
    ({ caller, param }, gateway) => getProposal(gateway, caller, param("id")),
  ),

  decisionRoute("/llm/proposals/:id/approve", "Approve a proposal", "approved"),
  decisionRoute("/llm/proposals/:id/reject", "Reject a proposal", "rejected"),
];
