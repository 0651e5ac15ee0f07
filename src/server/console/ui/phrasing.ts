const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export function formatCount(count: number): string {
  return count.toLocaleString("en");
}

/** `1 call`, `2,000 calls` */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatDuration(ms: number): string {
  return ms < 999.5 ? `${Math.round(ms)} ms` : `${Number((ms / 1000).toFixed(ms < 10_000 ? 2 : 1))} s`;
}

export function formatShare(share: number): string {
  return `${Number((share * 100).toFixed(1))}%`;
}

/** `31 Jan`, from a day or a local time. */
export function formatDay(local: string): string {
  return `${Number(local.slice(8, 10))} ${MONTHS[Number(local.slice(5, 7)) - 1]}`;
}

export function listOf(items: readonly string[], joiner: "and" | "or" = "and"): string {
  return new Intl.ListFormat("en-AU", { type: joiner === "or" ? "disjunction" : "conjunction" }).format(items);
}

/** `Needs clarification`, from `needs_clarification`. */
export function sentenceCase(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export function roleName(role: string): string {
  return role === "tech_lead" ? "technical lead" : role.replaceAll("_", " ");
}

/** A message of the gateway's, with its roles in words. */
export function withRolesNamed(message: string): string {
  return message.replace(/\b(?:a )?((?:tech|clinical)_lead)\b/g, (_, role: string) => `a ${roleName(role)}`);
}
