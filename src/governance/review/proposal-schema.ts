import { z } from "zod";
import { LEADS } from "../../platform/config/gateway-config.js";
import { coverSchema } from "../approvals/approval.js";
import type { TestRun } from "../evals/test-run.js";
import { findingSchema } from "../lint/finding.js";
import { outlineSchema } from "./outline.js";

const role = z.enum(LEADS);
const text = z.string().nullable();

export const proposalRequestSchema = z.strictObject({
  message: z.string().trim().max(4000).default("").describe("Why the change is wanted."),
  changes: z.record(z.string(), text).default({}).describe("The new text by path. Null removes the file."),
});

export const decisionRequestSchema = z.strictObject({
  content_hash: z.string().describe("That of the proposal as the reviewer read it."),
  comment: z.string().trim().max(4000).default(""),
  role: role.optional().describe("For a key that holds both. By default, the first that is missing."),
});

export const proposalSummarySchema = z.object({
  id: z.string(),
  created_at: z.string(),
  proposer: z.string(),
  message: z.string(),
  status: z
    .enum(["open", "approved", "rejected", "outdated"])
    .describe("Outdated: the live prompts changed while it was open."),
  content_hash: z.string(),
  files: z.array(z.string()),
  needs: z.array(role),
  missing: z.array(role),
  decisions: z.array(
    z.object({
      reviewer: z.string(),
      role,
      verdict: z.enum(["approved", "rejected"]),
      comment: z.string(),
      time: z.string(),
    }),
  ),
});

export const assessmentSchema = z.object({
  changes: z.array(
    z.object({
      path: z.string(),
      before: text,
      after: text,
      diff: z.string(),
      reading_grade: z.object({ before: z.number().nullable(), after: z.number().nullable() }),
    }),
  ),
  unapproved: z
    .array(z.object({ path: z.string(), text: text.describe("Null for a file that is no longer in force.") }))
    .describe("Files that an approval would cover for the first time, and that no diff shows in full."),
  tasks: z.array(
    z.object({
      task_key: z.string(),
      variant: z.string(),
      style_tokens: z.array(z.string()).describe("The changed snippets, shown as if the call had asked for them."),
      before: outlineSchema.nullable(),
      after: outlineSchema.nullable(),
    }),
  ),
  findings: z.array(findingSchema),
  covers: coverSchema,
  needs: z.array(role),
});

export const proposalSchema = proposalSummarySchema.extend({
  ...assessmentSchema.shape,
  tests: z.looseObject({}).nullable().describe("The run of the affected tasks' tests. Null when they have none."),
});

export const proposalFilterSchema = z.strictObject({
  status: proposalSummarySchema.shape.status.optional(),
  limit: z.coerce.number().int().min(1).max(1000).optional(),
});

export type ProposalRequest = z.output<typeof proposalRequestSchema>;
export type DecisionRequest = z.output<typeof decisionRequestSchema>;
export type ProposalSummary = z.output<typeof proposalSummarySchema>;
export type Assessment = z.output<typeof assessmentSchema>;
export type Proposal = ProposalSummary & Assessment & { tests: TestRun | null };
