import { type KeyObject, sign, verify } from "node:crypto";
import { z } from "zod";
import { APPROVALS_FOLDER } from "../../gateway/snapshot/prompt-content.js";
import { LEADS } from "../../platform/config/gateway-config.js";
import { tryParseJson } from "../../platform/json.js";

/** Prefixed to what is signed, so that a signature cannot be reused in another program that trusts the same key. */
const CONTEXT = "tiergate approval v1\n";

export const coverSchema = z
  .record(z.string(), z.record(z.string(), z.string()))
  .describe("For each thing that is approved as a whole, the SHA-256 of each of its files.");

const statementSchema = z.strictObject({
  proposal: z.string(),
  proposer: z.string(),
  reviewer: z.string(),
  role: z.enum(LEADS),
  time: z.string(),
  content_hash: z.string(),
  covers: coverSchema,
});

const approvalSchema = statementSchema.extend({ signature: z.string() });

type Statement = z.output<typeof statementSchema>;
export type Approval = z.output<typeof approvalSchema>;

export function signApproval(statement: Statement, key: KeyObject): Approval {
  return { ...statement, signature: sign(null, signedBytes(statement), key).toString("base64") };
}

export function isSignedBy(keys: readonly KeyObject[], { signature, ...statement }: Approval): boolean {
  const bytes = signedBytes(statement);
  return keys.some((key) => verify(null, bytes, key, Buffer.from(signature, "base64")));
}

/** Each approval has a file of its own, so two branches never conflict over them. */
export function approvalFile(approval: Approval): [path: string, text: string] {
  return [`${APPROVALS_FOLDER}${approval.proposal}.${approval.role}.json`, `${JSON.stringify(approval, null, 2)}\n`];
}

export function parseApproval(text: string): Approval | undefined {
  return approvalSchema.safeParse(tryParseJson(text)).data;
}

/** The schema puts the fields in its own order, whatever the file's layout. */
function signedBytes(statement: Statement): Buffer {
  return Buffer.from(CONTEXT + JSON.stringify(statementSchema.parse(statement)));
}
