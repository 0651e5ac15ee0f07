export interface GovernanceTables {
  audit_log: AuditRow;
  proposals: ProposalRow;
}

export interface AuditRow {
  /** Counts from 1, with no gaps. */
  seq: number;
  time: string;
  action: string;
  actor: string;
  /** JSON. */
  details: string;
  hash: string;
}

export interface ProposalRow {
  id: string;
  created_at: string;
  status: "open" | "approved" | "rejected";
  /** The hashes of the live prompts when it was made, and of the prompts with its changes. */
  base_hash: string;
  result_hash: string;
  /** JSON: what a list shows, with the decisions so far. */
  summary: string;
  /** JSON: what reviewers read. It never changes. */
  detail: string;
  /** JSON: the signed approvals. */
  approvals: string;
}
