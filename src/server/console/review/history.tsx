import type { Child } from "hono/jsx";
import { z } from "zod";
import { stringsOf } from "../../../gateway/prompts/schema-shapes.js";
import { type AuditCheck, type AuditEntry, listAudit, verifyAudit } from "../../../governance/audit/audit-log.js";
import { wholeLibrary } from "../../../governance/review/proposals.js";
import { parseInput } from "../../../platform/parse-input.js";
import { queryParameters } from "../../http/route.js";
import { link } from "../links.js";
import { page } from "../page.js";
import { formatCount, roleName, sentenceCase } from "../ui/phrasing.js";
import { WithHiddenShown } from "../ui/prompt-view.js";
import { Badge, Empty, Notice, Time, type Tone } from "../ui/surfaces.js";
import { type Column, Table } from "../ui/table.js";
import { nameFiles } from "./file-names.js";

const ENTRIES_PER_PAGE = 50;
const querySchema = z.object({ before: z.coerce.number().pipe(z.int32()).optional(), check: z.string().optional() });

const TONES = new Map<string, Tone>([
  ["approved", "good"],
  ["task_enabled", "good"],
  ["rejected", "bad"],
  ["reload_refused", "bad"],
  ["task_disabled", "warn"],
  ["approval_rules_set", "warn"],
  ["key_revoked", "warn"],
  ["proposed", "info"],
]);

const columnsFor = (entries: AuditEntry[]): Column<AuditEntry>[] => [
  { label: "When", cell: ({ time }) => <Time iso={time} /> },
  { label: "What", cell: ({ action }) => <Badge tone={TONES.get(action) ?? "plain"}>{sentenceCase(action)}</Badge> },
  {
    label: "Who",
    cell: ({ actor, details: { role } }) => (
      <span class="whole">
        {actor}
        {typeof role === "string" && <small>as {roleName(role)}</small>}
      </span>
    ),
  },
  {
    label: "About",
    cell: (entry) => (
      <div>
        {describeEntry(entry, entries)}
        {stringsOf(
          [entry.details.message, entry.details.comment, entry.details.reason, entry.details.changes].flat(),
        ).map((said) => (
          <small>
            <WithHiddenShown text={said} />
          </small>
        ))}
      </div>
    ),
  },
];

export const historyPage = page({ path: "/history", access: "read_drafts" }, async (visit) => {
  const { context, gateway, snapshot, caller } = visit;
  const { before, check } = parseInput(querySchema, queryParameters(context));
  const found = await listAudit(gateway.store, caller, {
    before,
    limit: ENTRIES_PER_PAGE + 1,
    library: wholeLibrary(snapshot),
  });
  const entries = found.slice(0, ENTRIES_PER_PAGE);
  return {
    title: "History",
    lead: "Proposals, decisions, reloads, task switches and changes of access, from the audit log.",
    actions: (
      <a class="button" href={link("/history", { check: "true" })}>
        Check for tampering
      </a>
    ),
    body: (
      <>
        {check && <TamperCheck {...(await verifyAudit(gateway.store))} />}
        <div class="card">
          {entries.length > 0 ? (
            <Table caption="History, newest first" rows={entries} columns={columnsFor(entries)} />
          ) : (
            <Empty icon="history" title="Nothing has happened yet">
              <p>Propose new wording, edit a prompt file or disable a task, and it is recorded here.</p>
            </Empty>
          )}
        </div>
        {found.length > entries.length && (
          <a class="button" href={link("/history", { before: String(entries.at(-1)?.seq) })}>
            Older entries
          </a>
        )}
      </>
    ),
  };
});

function describeEntry(
  { action, details: { proposal, task, changed, caller, on } }: AuditEntry,
  entries: AuditEntry[],
): Child {
  if (typeof proposal === "string") {
    const files = entries.find(({ details }) => details.proposal === proposal && details.files)?.details.files;
    return <a href={link(`/review/${proposal}`)}>{nameFiles(stringsOf(files)) || `Proposal ${proposal}`}</a>;
  }
  if (typeof task === "string") return <a href={link(`/tasks/${task}`)}>{task}</a>;
  if (typeof caller === "string") return caller;
  if (action === "approval_rules_set") return on === "start" ? "When the gateway started" : "By a reload";
  if (action === "reload_refused") return "An edit was refused, and the last good wording stayed in use.";
  return nameFiles(stringsOf(changed));
}

function TamperCheck({ entries, fault }: AuditCheck) {
  return fault ? (
    <Notice tone="bad" title="The history has been tampered with">
      {fault} Tell whoever runs the gateway now.
    </Notice>
  ) : (
    <Notice tone="good" title="No sign of tampering">
      Each entry is sealed to the one before it, and every seal holds ({formatCount(entries)} checked).
    </Notice>
  );
}
