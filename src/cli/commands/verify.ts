import type { Command } from "commander";
import { formatProblem } from "../../platform/config/problem.js";
import { type FolderOptions, verifyFolder, withDirAndJson } from "../folder.js";
import { printData, table } from "../output.js";

export function define(command: Command): void {
  withDirAndJson(command).action(verify);
}

async function verify(options: FolderOptions): Promise<void> {
  const { snapshot, statuses, problems } = await verifyFolder(options.dir);
  const subjects = statuses.map(({ name, missing, approvals }) => ({
    name,
    missing,
    approvals: approvals.map(({ reviewer, role, time, proposal }) => ({ reviewer, role, time, proposal })),
  }));
  const { enforce } = snapshot.config.governance;
  const verified = problems.length === 0;
  printData(options, { verified, enforce, snapshot: snapshot.id, subjects, problems }, () => {
    if (!verified) return problems.map(formatProblem).join("\n");
    const rows = subjects.map(({ name, approvals }) => [
      name,
      approvals.map(({ reviewer, role }) => `${reviewer} (${role})`).join(", ") || "none needed",
    ]);
    const caution = enforce ? "" : "\ngovernance.enforce is false, so a gateway would serve unapproved wording too.";
    return `${table(["WORDING", "APPROVED BY"], rows)}\nSnapshot ${snapshot.id} is approved and matches the lock.${caution}`;
  });
  if (!verified) process.exitCode = 1;
}
