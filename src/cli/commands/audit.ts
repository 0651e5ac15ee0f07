import { type Command, InvalidArgumentError } from "commander";
import { LOCAL_CALLER } from "../../gateway/auth/caller.js";
import { type FolderOptions, withDirAndJson, withStore } from "../folder.js";
import { wholeNumber } from "../options.js";
import { printData, table } from "../output.js";

export function define(command: Command): void {
  withDirAndJson(command.command("list").description("list entries, newest first"))
    .option("--limit <count>", "how many", wholeNumber(1, 100_000), 50)
    .option("--before <seq>", "only those before this entry", wholeNumber(1, Number.MAX_SAFE_INTEGER))
    .action(list);
  withDirAndJson(command.command("verify").description("check that no entry has been changed or removed"))
    .option("--head <head>", "a head that an earlier check printed, which the log must still hold", parseHead)
    .action(verify);
}

async function list(options: FolderOptions & { limit: number; before?: number }): Promise<void> {
  const { listAudit } = await import("../../governance/audit/audit-log.js");
  const entries = await withStore(options.dir, (store) => listAudit(store, LOCAL_CALLER, options));
  const rows = entries.map(({ seq, time, action, actor, details }) => {
    // A change to the approval rules is never cut short.
    if (Array.isArray(details.changes))
      return [seq, time, action, actor, `On ${details.on}: ${details.changes.join(" ")}`];
    const text = JSON.stringify({ ...details, content_hash: undefined });
    return [seq, time, action, actor, text.length > 100 ? `${text.slice(0, 99)}…` : text];
  });
  printData(options, { entries }, () =>
    table(["SEQ", "TIME", "ACTION", "BY", "DETAILS"], rows, "There are no entries."),
  );
}

async function verify(options: FolderOptions & { head?: string }): Promise<void> {
  const { verifyAudit } = await import("../../governance/audit/audit-log.js");
  const check = await withStore(options.dir, (store) => verifyAudit(store, options.head));
  printData(options, check, () => {
    if (check.fault) return `${check.fault} Compare the store with a backup.`;
    if (check.entries === 0) return "The log is empty. If it should not be, check --dir and DATABASE_URL.";
    return `The log is whole, up to entry ${check.entries}. Keep its head somewhere else, for --head:\n${check.head}`;
  });
  if (check.fault) process.exitCode = 1;
}

function parseHead(value: string): string {
  if (/^[1-9]\d*:[0-9a-f]{64}$/.test(value)) return value;
  throw new InvalidArgumentError("Give it as `audit verify` printed it: a number, a colon and 64 hex digits.");
}
