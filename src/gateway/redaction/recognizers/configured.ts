import type { PhraseIndex } from "../phrase-index.js";
import { type Finding, finding, KEPT } from "../pii-types.js";
import type { Scan } from "../scan.js";

/** What the policy tells the recognizers. */
export interface Context {
  readonly patterns: readonly { readonly type: string; readonly regex: RegExp }[];
  readonly allowed: PhraseIndex | undefined;
  readonly directory: PhraseIndex | undefined;
  /** Matches the gateway's own tokens, which are never personal data. Global. */
  readonly tokenPattern: RegExp;
}

export function findPatterns(scan: Scan, { patterns }: Context): Finding[] {
  if (patterns.length === 0) return [];
  return patterns.flatMap(({ type, regex }) => scan.findAll(regex, type, 1, "matches one of pii.patterns"));
}

export function findAllowed(scan: Scan, { allowed }: Context): Finding[] {
  const found: Finding[] = [];
  allowed?.search(scan, (_, first, last) => {
    found.push(finding(KEPT, scan.word(first).start, scan.word(last).end, 1, "listed in pii.allow"));
  });
  return found;
}

export function findTokens(scan: Scan, { tokenPattern }: Context): Finding[] {
  return scan.stretch.includes("_") ? scan.findAll(tokenPattern, KEPT, 1, "already a token") : [];
}
