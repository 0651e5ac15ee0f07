import type { CallEvent } from "../../../gateway/calls/event.js";
import { formatUsd } from "../../../platform/format.js";
import { link } from "../links.js";
import { formatCount, formatDuration, sentenceCase } from "../ui/phrasing.js";
import { Empty, Time } from "../ui/surfaces.js";
import { type Column, Table } from "../ui/table.js";
import { CallStatus } from "./status.js";

const COLUMNS: Column<CallEvent>[] = [
  {
    label: "Time",
    cell: ({ id, time }) => (
      <a id={`call-${id}`} href={link(`/calls/${id}`)}>
        <Time iso={time} hasSeconds />
      </a>
    ),
  },
  {
    label: "Status",
    cell: ({ status, error_code }) => (
      <>
        <CallStatus status={status} />
        {error_code && <small>{sentenceCase(error_code.toLowerCase())}</small>}
      </>
    ),
  },
  { label: "Task", cell: ({ task_key }) => task_key },
  { label: "Module", cell: ({ module }) => module },
  {
    label: "Model",
    cell: ({ model, cached }) => (cached ? `${model} (cached)` : (model ?? <span class="muted">None</span>)),
  },
  { label: "Tokens", isNumber: true, cell: ({ usage }) => formatCount(usage.input_tokens + usage.output_tokens) },
  { label: "Latency", isNumber: true, cell: ({ latency_ms }) => formatDuration(latency_ms) },
  { label: "Cost", isNumber: true, cell: ({ cost_usd }) => formatUsd(cost_usd) },
];

interface CallListProps {
  calls: CallEvent[];
  next_cursor: string | null;
  query: Record<string, string>;
  isFiltered: boolean;
}

export function CallList({ calls, next_cursor, query, isFiltered }: CallListProps) {
  return (
    <div id="call-list" class="stack">
      <div class="card">
        {calls.length > 0 ? (
          <Table caption="Calls" rows={calls} columns={COLUMNS} />
        ) : (
          <Empty icon="calls" title={isFiltered ? "No call matches these filters" : "No calls yet"}>
            <p>
              {isFiltered ? "Loosen a filter, or " : "Send one to POST /llm/invoke, or "}
              <a href={link("/playground")}>run a task in the playground</a>.
            </p>
          </Empty>
        )}
      </div>
      <div class="row">
        {query.cursor && (
          <a class="button" href={link("/calls", { ...query, cursor: undefined })}>
            Newest calls
          </a>
        )}
        {next_cursor && (
          <a id="older" class="button" href={link("/calls", { ...query, cursor: next_cursor })}>
            Older calls
          </a>
        )}
      </div>
    </div>
  );
}
