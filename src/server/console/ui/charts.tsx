import { Disclosure } from "./surfaces.js";
import { Table } from "./table.js";

interface Series {
  name: string;
  /** One for each period. Null where nothing was measured. */
  values: readonly (number | null)[];
}

interface ChartProps {
  title: string;
  figure: string;
  note: string;
  periods: readonly string[];
  series: readonly Series[];
  format(value: number): string;
  shape: "bars" | "lines";
  /** The smallest step of the axis, so that an axis of counts shows no fractions. */
  minStep: number;
  isBad?: boolean;
}

const percent = (share: number) => `${(share * 100).toFixed(2)}%`;

/** Positions are percentages, so the drawing stretches to any width while its text keeps its size. */
export function Chart({ title, figure, note, periods, series, format, shape, minStep, isBad }: ChartProps) {
  const top =
    2 * roundStep(Math.max(minStep, ...series.flatMap(({ values }) => values.map((value) => (value ?? 0) / 2))));
  const x = (index: number, within = 0.5) => percent((index + within) / periods.length);
  const y = (value: number) => percent(1 - value / top);
  const shown = (value: number | null | undefined) => (typeof value === "number" ? format(value) : "none");
  const last = periods.length - 1;

  const bars = ({ values }: Series) =>
    values.map((value, index) =>
      value ? <rect x={x(index, 0.16)} y={y(value)} width={x(0, 0.68)} height={percent(value / top)} rx="2" /> : null,
    );
  const line = ({ values }: Series) =>
    values.map((value, index) => {
      if (value === null) return null;
      const before = values[index - 1] ?? null;
      if (before !== null) return <line x1={x(index - 1)} y1={y(before)} x2={x(index)} y2={y(value)} />;
      return (values[index + 1] ?? null) === null ? <circle cx={x(index)} cy={y(value)} r="3" /> : null;
    });

  return (
    <section class={isBad ? "card chart failures" : "card chart"}>
      <h2>{title}</h2>
      <div class="chart-head">
        <p>
          <strong>{figure}</strong> <span class="muted">{note}</span>
        </p>
        {series.length > 1 && <Legend series={series} />}
      </div>
      <div class="plot">
        <svg role="img" aria-label={`${title}, ${periods[0]} to ${periods[last]}. The table below has the figures.`}>
          {[0, top / 2, top].map((value) => (
            <g class="tick">
              <line x1="0" x2="100%" y1={y(value)} y2={y(value)} />
              <text x="-8" y={y(value)} dy="0.35em" text-anchor="end">
                {format(value)}
              </text>
            </g>
          ))}
          {[...new Set([0, Math.floor(last / 2), last])].map((index) => (
            <text x={x(index)} y="100%" dy="1.5em" text-anchor="middle">
              {periods[index]}
            </text>
          ))}
          {series.map((one, index) => (
            <g class={`series series-${index}`}>{shape === "bars" ? bars(one) : line(one)}</g>
          ))}
          {periods.map((period, index) => (
            <rect class="probe" x={x(index, 0)} width={x(0, 1)} height="100%">
              <title>
                {[period, ...series.map(({ name, values }) => `${name}: ${shown(values[index])}`)].join("\n")}
              </title>
            </rect>
          ))}
        </svg>
      </div>
      <Disclosure summary={`${title} as a table`}>
        <Table
          caption={title}
          rows={[...periods.keys()].reverse()}
          columns={[
            { label: "Period", cell: (index) => periods[index] },
            ...series.map(({ name, values }) => ({
              label: name,
              isNumber: true,
              cell: (index: number) => shown(values[index]),
            })),
          ]}
        />
      </Disclosure>
    </section>
  );
}

function Legend({ series }: { series: readonly Series[] }) {
  return (
    <ul class="legend">
      {series.map(({ name }, index) => (
        <li>
          <svg class={`series series-${index}`} aria-hidden="true">
            <line x1="1" x2="19" y1="50%" y2="50%" />
          </svg>
          {name}
        </li>
      ))}
    </ul>
  );
}

/** A share of a whole. The figure is always written beside it. */
export function Meter({ share, tone = "" }: { share: number; tone?: string }) {
  return (
    <svg class={`meter ${tone}`} aria-hidden="true">
      <rect width={percent(Math.min(1, share))} height="100%" rx="3" />
    </svg>
  );
}

function roundStep(least: number): number {
  const magnitude = 10 ** Math.floor(Math.log10(least));
  const steps = magnitude === 1 ? [1, 2, 3, 4, 5, 6, 8] : [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8];
  return magnitude * (steps.find((step) => step * magnitude >= least) ?? 10);
}
