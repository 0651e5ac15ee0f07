import type { UsageFigures, UsageReport } from "../../../gateway/calls/usage.js";
import { addDays } from "../../../platform/config/zoned-clock.js";
import { formatUsd } from "../../../platform/format.js";
import { link } from "../links.js";
import { Chart, Meter } from "../ui/charts.js";
import { counted, formatCount, formatDay, formatDuration, formatShare } from "../ui/phrasing.js";
import { Card, Disclosure } from "../ui/surfaces.js";

const RANKS_SHOWN = 5;

export function Trends({ report }: { report: UsageReport }) {
  const { total } = report;
  const keys = periodsOf(report);
  const periods = keys.map((key) => (report.group_by === "hour" ? `${key.slice(11)}:00` : formatDay(key)));
  const rows = keys.map((key) => report.rows.find((row) => row.key === key));
  const sums = (name: string, pick: (row: UsageFigures) => number) => [
    { name, values: rows.map((row) => (row ? pick(row) : 0)) },
  ];
  const latency = (name: string, percentile: "p50" | "p95") => ({
    name,
    values: rows.map((row) => row?.latency_ms?.[percentile] ?? null),
  });
  const counts = { periods, shape: "bars", format: formatCount, minStep: 1 } as const;
  const tokens = (total.input_tokens + total.output_tokens).toLocaleString("en", { notation: "compact" });

  return (
    <div class="columns">
      <Chart
        periods={periods}
        shape="bars"
        format={formatUsd}
        minStep={0.0001}
        title="Spend"
        figure={formatUsd(total.cost_usd)}
        note={total.unpriced_calls > 0 ? `and ${counted(total.unpriced_calls, "call")} of unknown price` : "US dollars"}
        series={sums("Spend", (row) => row.cost_usd)}
      />
      <Chart
        {...counts}
        title="Calls"
        figure={formatCount(total.calls)}
        note={`${tokens} tokens`}
        series={sums("Calls", (row) => row.calls)}
      />
      <Chart
        {...counts}
        isBad
        title="Errors"
        figure={formatCount(total.errors)}
        note={`${formatShare(total.error_rate)} of calls failed or were rejected`}
        series={sums("Errors", (row) => row.errors)}
      />
      <Chart
        periods={periods}
        shape="lines"
        format={formatDuration}
        minStep={1}
        title="Latency"
        figure={total.latency_ms ? formatDuration(total.latency_ms.p50) : "None"}
        note={total.latency_ms ? "median" : "every call was rejected"}
        series={[latency("Median", "p50"), latency("95th percentile", "p95")]}
      />
    </div>
  );
}

export function Spend({ title, filter, report }: { title: string; filter: string; report: UsageReport }) {
  const ranks = report.rows
    .toSorted((a, b) => b.cost_usd - a.cost_usd || b.calls - a.calls)
    .map(({ key, cost_usd, calls, unpriced_calls }) => (
      <li>
        {key ? (
          <a href={link("/calls", { [filter]: key, from: report.from })}>{key}</a>
        ) : (
          <span>No model answered</span>
        )}
        <span class="number">{formatUsd(unpriced_calls === calls ? null : cost_usd)}</span>
        <Meter share={cost_usd / (report.total.cost_usd || 1)} />
        <small class="number">{counted(calls, "call")}</small>
      </li>
    ));
  return (
    <Card title={title}>
      <ul class="ranks counted">{ranks.slice(0, RANKS_SHOWN)}</ul>
      {ranks.length > RANKS_SHOWN && (
        <Disclosure summary={`${ranks.length - RANKS_SHOWN} more`}>
          <ul class="ranks counted">{ranks.slice(RANKS_SHOWN)}</ul>
        </Disclosure>
      )}
    </Card>
  );
}

/** A report has no row for a period without calls, and a chart needs every period. */
function periodsOf({ group_by, from, to }: UsageReport): string[] {
  if (group_by === "hour") return Array.from({ length: 24 }, (_, hour) => `${to}T${String(hour).padStart(2, "0")}`);
  const days = [];
  for (let day = from; day <= to; day = addDays(day, 1)) days.push(day);
  return days;
}
