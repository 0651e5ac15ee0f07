import type { Child } from "hono/jsx";
import { z } from "zod";
import { authorize } from "../../../gateway/auth/authorize.js";
import { stringsOf } from "../../../gateway/prompts/schema-shapes.js";
import { type AuditCheck, type AuditEntry, listAudit, verifyAudit } from "../../../governance/audit/audit-log.js";
import { wholeLibrary } from "../../../governance/review/proposals.js";
import { parseInput } from "../../../platform/parse-input.js";
import { givenParameters } from "../../http/route.js";
import { link } from "../links.js";
import { page } from "../page.js";
import { formatCount, roleName, sentenceCase } from "../ui/phrasing.js";
import { Legible } from "../ui/prompt-view.js";
import { Badge, Empty, Notice, Time, type Tone } from "../ui/surfaces.js";
import { type Column, Table } from "../ui/table.js";
import { nameFiles } from "./file-names.js";

const ENTRIES_A_PAGE = 50;
const querySchema = z.object({ before: z.coerce.number().pipe(z.int32()).optional(), check: z.string().optional() });

const TONES = new Map<string, Tone>([
  ["approved", "good"],
  ["task_enabled", "good"],
  ["rejected", "bad"],
  ["reload_refused", "bad"],
  ["task_disabled", "warn"],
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
        {subjectOf(entry, entries)}
        {stringsOf([entry.details.message, entry.details.comment, entry.details.reason]).map((said) => (
          <small>
            <Legible text={said} />
          </small>
        ))}
      </div>
    ),
  },
];

export const historyPage = page({ path: "/history", access: "read_drafts" }, async (visit) => {
  const { context, gateway, snapshot, caller } = visit;
  authorize(caller, "read_drafts", wholeLibrary(snapshot));
  const { before, check } = parseInput(querySchema, givenParameters(context));
  const entries = await listAudit(gateway.store, { before, limit: ENTRIES_A_PAGE });
  const oldest = entries.at(-1)?.seq ?? 1;
  return {
    title: "History",
    lead: "Every proposal, decision, reload and task switch, from the audit log.",
    actions: (
      <a class="button" href={link("/history", { check: "true" })}>
        Check for tampering
      </a>
    ),
    body: (
      <>
        {check && <Soundness {...(await verifyAudit(gateway.store))} />}
        <div class="card">
          {entries.length > 0 ? (
            <Table caption="History, newest first" rows={entries} columns={columnsFor(entries)} />
          ) : (
            <Empty icon="history" title="Nothing has happened yet">
              <p>Propose new wording, edit a prompt file or disable a task, and it is recorded here.</p>
            </Empty>
          )}
        </div>
        {oldest > 1 && (
          <a class="button" href={link("/history", { before: String(oldest) })}>
            Older entries
          </a>
        )}
      </>
    ),
  };
});

function subjectOf({ action, details: { proposal, task, changed } }: AuditEntry, entries: AuditEntry[]): Child {
  if (typeof proposal === "string") {
    const files = entries.find(({ details }) => details.proposal === proposal && details.files)?.details.files;
    return <a href={link(`/review/${proposal}`)}>{nameFiles(stringsOf(files)) || `Proposal ${proposal}`}</a>;
  }
  if (typeof task === "string") return <a href={link(`/tasks/${task}`)}>{task}</a>;
  if (action === "reload_refused") return "An edit was refused, and the last good wording stayed in use.";
  return nameFiles(stringsOf(changed));
}

function Soundness({ entries, fault }: AuditCheck) {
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
