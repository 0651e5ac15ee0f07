import { z } from "zod";

export const taskPatternSchema = z
  .string()
  .regex(
    /^(\*|[a-z][a-z0-9]*\.(\*|[a-z0-9_]+(\.(\*|v\d+(\.(\d+|\*))?))?))$/,
    'expected a task pattern such as "*", "roster.*", "roster.auto_rebalance" or "roster.auto_rebalance.v1"',
  );

/** Patterns match whole dot-separated steps from the left. Give the key with its minor: `roster.swap.v1.0`. */
export function matchesTask(pattern: string, taskKey: string): boolean {
  const stem = stemOf(pattern);
  return stem === "" || taskKey === stem || (taskKey.startsWith(stem) && taskKey[stem.length] === ".");
}

/** Whether every task that `other` matches is matched by `pattern` too. A task key is a pattern as well. */
export function coversPattern(pattern: string, other: string): boolean {
  return matchesTask(pattern, stemOf(other));
}

/** The patterns that match the task, the most specific first. */
export function matchingPatterns(patterns: readonly string[], taskKey: string): string[] {
  return patterns
    .filter((pattern) => matchesTask(pattern, taskKey))
    .sort((a, b) => stemOf(b).length - stemOf(a).length);
}

/** `roster.*` gives `roster`, and `*` gives the empty text. */
export function stemOf(pattern: string): string {
  return pattern.endsWith("*") ? pattern.slice(0, -2) : pattern;
}
