import type { Reference, Step } from "./nodes.js";

export const GATEWAY_NAMES: readonly string[] = ["SYS", "MEM"];

const NAME = String.raw`[\p{L}\p{N}_$][\p{L}\p{N}_$-]*`;
const PATH = new RegExp(String.raw`^${NAME}(?:\.${NAME}|\[\d+\])*$`, "u");
const TERM = /\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^\s|"']+)\s*(\|\||$)/y;
const ROOTS = new Map<Step | undefined, Reference["root"]>([
  ["input", "payload"],
  ["selected", "payload"],
  ["meta", "meta"],
]);

/** Reads `a.b[0]`. Gives undefined for anything else. */
export function parseReference(text: string): Reference | undefined {
  if (text === ".") return { root: "nearest", steps: [] };
  if (GATEWAY_NAMES.includes(text)) return { root: "gateway", steps: [text] };
  if (!PATH.test(text)) return undefined;
  const steps = text
    .split(/[.[\]]+/)
    .filter(Boolean)
    .map((step, index) => (index > 0 && /^\d+$/.test(step) ? Number(step) : step));
  const root = typeof steps[1] === "string" ? ROOTS.get(steps[0]) : undefined;
  return root ? { root, steps: steps.slice(1) } : { root: "nearest", steps };
}

/** Reads `a || b || "none"`. Gives undefined for anything else. */
export function parseExpression(text: string): { choices: Reference[]; fallback?: string } | undefined {
  const terms = new RegExp(TERM);
  const choices: Reference[] = [];
  for (let match = terms.exec(text); match; match = terms.exec(text)) {
    const [, term = "", more] = match;
    const fallback = literalOf(term, choices.length > 0);
    if (fallback !== undefined) return more ? undefined : { choices, fallback };
    const reference = parseReference(term);
    if (!reference) return undefined;
    choices.push(reference);
    if (!more) return { choices };
  }
  return undefined;
}

function literalOf(term: string, isFallback: boolean): string | undefined {
  if (/^["']/.test(term))
    return term.slice(1, -1).replace(/\\(.)/g, (_, escaped) => (escaped === "n" ? "\n" : escaped));
  return isFallback && /^(-?\d+(\.\d+)?|true|false)$/.test(term) ? term : undefined;
}
