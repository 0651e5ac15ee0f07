import type { PolicyConfig } from "../../platform/config/policy-config.js";
import type { KeyPath } from "../../platform/config/yaml-file.js";
import { GatewayError } from "../../platform/errors.js";
import { FORGED_MARKER, OVERRIDE_INSTRUCTIONS } from "./built-in-rules.js";
import { phrasesPattern } from "./phrases.js";
import { compileSafePattern, type Pattern } from "./safe-pattern.js";

export interface Rule {
  readonly id: string;
  readonly reason: string;
  readonly action: "block" | "flag";
  readonly on: "input" | "output" | "both";
  readonly tasks?: readonly string[] | undefined;
  readonly patterns: readonly Pattern[];
}

/** Records a fault in the policy file. */
export type Report = (path: KeyPath, message: string, remedy: string) => void;

function builtInRules(bannedTerms: Pattern): Rule[] {
  return [
    {
      id: "override_instructions",
      reason: "A value tries to override the gateway's instructions.",
      action: "block",
      on: "input",
      patterns: [OVERRIDE_INSTRUCTIONS],
    },
    {
      id: "forged_marker",
      reason: "A value imitates a role or tier marker.",
      action: "block",
      on: "input",
      patterns: [FORGED_MARKER],
    },
    { id: "banned_terms", reason: "The text uses a banned term.", action: "flag", on: "both", patterns: [bannedTerms] },
  ];
}

export function compileRules(configured: PolicyConfig["rules"], bannedTerms: Pattern, report: Report): Rule[] {
  const rules = new Map(builtInRules(bannedTerms).map((rule) => [rule.id, rule]));
  for (const [index, { id, enabled, phrases, pattern, ...given }] of configured.entries()) {
    const path = ["rules", index];
    const base = rules.get(id);
    const { reason, action, on = "both", tasks } = { ...base, ...given };
    const patterns = [
      ...(base?.patterns ?? []),
      ...(phrases ? [phrasesPattern(phrases)] : []),
      ...(pattern ? checkedPattern(pattern, "im", [...path, "pattern"], report) : []),
    ];
    if (configured.findIndex((other) => other.id === id) < index) {
      report(path, `Two rules have the id "${id}".`, "Rename or remove one.");
    } else if (!reason || !action || !(base || phrases || pattern)) {
      report(path, `The rule "${id}" is incomplete.`, "Give it a reason, an action, and phrases or a pattern.");
    } else if (enabled) rules.set(id, { id, reason, action, on, tasks, patterns });
    else rules.delete(id);
  }
  return [...rules.values()];
}

/** The compiled pattern, or none when it has been reported. */
export function checkedPattern(source: string, flags: string, path: KeyPath, report: Report): Pattern[] {
  const pattern = compileSafePattern(source, flags);
  if (!("fault" in pattern)) return [pattern];
  report(
    path,
    `${path.join(".")} ${pattern.fault}.`,
    "Write one that needs at least one character, with no back-references and no nested or overlapping repeats.",
  );
  return [];
}

export function violation({ id, reason }: Rule, side: "input" | "output"): GatewayError {
  const what = side === "input" ? "request" : "model's answer";
  const remedy = side === "input" ? "Reword the value" : "Try again";
  return new GatewayError(
    "DIRECTIVE_VIOLATION",
    `The rule "${id}" blocked the ${what}. ${reason} ${remedy}, or ask the operator to review the rule.`,
    { rule: id },
  );
}

/** Where the rule first matches at or after `from`; infinity when it does not. */
export function firstMatch({ patterns }: Rule, text: string, from = 0): number {
  let first = Number.POSITIVE_INFINITY;
  for (const { regex } of patterns) {
    regex.lastIndex = from;
    first = Math.min(first, regex.exec(text)?.index ?? first);
  }
  return first;
}
