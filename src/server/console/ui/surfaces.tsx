import type { Child, PropsWithChildren } from "hono/jsx";
import { useVisit } from "../visit.js";
import { Icon, type IconName } from "./icon.js";
import { formatDay } from "./phrasing.js";

/** Each tone has a shape of its own, so that none is told by colour alone. */
const TONE_ICONS = { good: "check", bad: "cross", warn: "alert", info: "info", plain: "dash" } as const;

export type Tone = keyof typeof TONE_ICONS;

interface CardProps {
  title: string;
  note?: Child;
  aside?: Child;
  /** The content runs to the card's edges, as a table does. */
  isFlush?: boolean;
}

export function Card({ title, note, aside, isFlush, children }: PropsWithChildren<CardProps>) {
  return (
    <section class="card">
      <div class="card-head">
        <div>
          <h2>{title}</h2>
          {note && <p class="muted">{note}</p>}
        </div>
        {aside}
      </div>
      <div class={isFlush ? "flush" : "card-body stack"}>{children}</div>
    </section>
  );
}

export function Badge({ tone, children }: PropsWithChildren<{ tone: Tone }>) {
  return (
    <span class={`badge ${tone}`}>
      <Icon name={TONE_ICONS[tone]} />
      {children}
    </span>
  );
}

export function Notice({ tone, title, children }: PropsWithChildren<{ tone: Tone; title?: string }>) {
  return (
    <div class={`notice ${tone}`}>
      <Icon name={TONE_ICONS[tone]} />
      <div>
        {title && <strong>{title}</strong>}
        {children}
      </div>
    </div>
  );
}

export function Empty({ icon, title, children }: PropsWithChildren<{ icon: IconName; title: string }>) {
  return (
    <div class="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      {children}
    </div>
  );
}

/** Labels and their values. One with no value is left out. */
export function Facts({ facts }: { facts: Record<string, Child> }) {
  return (
    <dl class="facts">
      {Object.entries(facts)
        .filter(([, value]) => value)
        .map(([label, value]) => (
          <div>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Tags({ tags }: { tags: readonly string[] }) {
  return (
    <span class="tags">
      {tags.map((tag) => (
        <span class="tag">{tag}</span>
      ))}
    </span>
  );
}

export function Disclosure({ summary, isOpen, children }: PropsWithChildren<{ summary: Child; isOpen?: boolean }>) {
  return (
    <details open={isOpen}>
      <summary>{summary}</summary>
      {children}
    </details>
  );
}

/** Shown in the configured time zone, which budgets and usage also use. */
export function Time({ iso, hasSeconds }: { iso: string; hasSeconds?: boolean }) {
  const { clock } = useVisit().snapshot;
  const local = clock(Date.parse(iso));
  const year = local.slice(0, 4) === clock(Date.now()).slice(0, 4) ? "" : ` ${local.slice(0, 4)}`;
  return <time datetime={local}>{`${formatDay(local)}${year}, ${local.slice(11, hasSeconds ? 19 : 16)}`}</time>;
}

export function Tabs({ label, tabs }: { label: string; tabs: { label: string; href: string; isCurrent: boolean }[] }) {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map(({ label, href, isCurrent }) => (
        <a href={href} aria-current={isCurrent ? "true" : undefined}>
          {label}
        </a>
      ))}
    </nav>
  );
}
