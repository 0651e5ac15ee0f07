import { type Finding, finding, KEPT } from "./pii-types.js";

/** A finding below this is left as it is. It is under a half, so that even evidence hides. */
const HIDING_SCORE = 0.3;
/** From this score on, a value is hidden wherever else it is in the call. */
const SURE_SCORE = 0.85;
/** A shorter value would match too much else. Names and door codes may be shorter still. */
const SHORTEST_SPREAD = 5;

/** Settles what the recognizers found into spans to hide: in order, never overlapping, whatever order they came in. */
export function resolve(findings: readonly Finding[], text: string): Finding[] {
  const sorted = findings.filter(({ score }) => score >= HIDING_SCORE);
  if (sorted.length > 1) sorted.sort(byPlace);
  const resolved: Finding[] = [];
  let kept: Finding[] = [];
  for (const next of sorted) {
    if (kept.length > 0) kept = kept.filter(({ end }) => end > next.start);
    if (next.type === KEPT) kept.push(next);
    else if (!kept.some(({ end, score }) => end >= next.end && score >= next.score)) add(resolved, next, text);
  }
  return resolved;
}

export function isSure({ score }: Finding): boolean {
  return score >= SURE_SCORE;
}

export function spreads(found: Finding): boolean {
  const { type, start, end } = found;
  if (!isSure(found) || type === "EMAIL") return false;
  return type === "PERSON" || end - start >= (type === "SECRET" ? 3 : SHORTEST_SPREAD);
}

/** The earlier, then the longer, then the surer. A tie goes to what is kept, which is how `pii.allow` always wins. */
function byPlace(a: Finding, b: Finding): number {
  return (
    a.start - b.start || b.end - a.end || b.score - a.score || compare(a.type, b.type) || compare(a.reason, b.reason)
  );
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** A span swallows any within it. Where two only overlap, every character that either covers stays hidden. */
function add(resolved: Finding[], next: Finding, text: string): void {
  const last = resolved.at(-1);
  if (last && next.end <= last.end) return;
  if (!last || (next.start >= last.end && !isRestOfName(text, last, next))) {
    resolved.push(next);
    return;
  }
  resolved.pop();
  if (last.type === next.type) {
    const { score, reason } = next.score > last.score ? next : last;
    resolved.push(finding(last.type, last.start, next.end, score, reason, last.owner ?? next.owner));
  } else if (last.type === "PERSON") {
    // A name's edges are less certain than a number's or an address's.
    resolved.push(...trimmed(last, last.start, next.start, text), ...trimmed(next, last.start, next.end, text));
  } else resolved.push(last, ...trimmed(next, last.end, next.end, text));
}

/** What is left of a finding within a stretch, without the spaces and punctuation at a cut. */
export function trimmed(whole: Finding, from: number, to: number, text: string): Finding[] {
  let start = Math.max(whole.start, from);
  let end = Math.min(whole.end, to);
  while (start > whole.start && start < end && /[\s,.-]/.test(text.charAt(start))) start++;
  while (end < whole.end && start < end && /[\s,.-]/.test(text.charAt(end - 1))) end--;
  return start < end ? [finding(whole.type, start, end, whole.score, whole.reason, whole.owner)] : [];
}

/** For two findings side by side, such as a first name that was tagged and a last name that was known. */
function isRestOfName(text: string, name: Finding, next: Finding): boolean {
  if (name.type !== "PERSON" || next.type !== "PERSON" || next.start !== name.end + 1) return false;
  if (!" -".includes(text.charAt(name.end))) return false;
  if (name.owner && next.owner) return name.owner === next.owner;
  const isOneWord = ({ start, end }: Finding) => !text.slice(start, end).includes(" ");
  return name.end - name.start < 40 && (isOneWord(name) || isOneWord(next));
}
