import type { PolicyConfig } from "../../platform/config/policy-config.js";
import { matchesTask } from "../../platform/config/task-pattern.js";
import type { KeyPath } from "../../platform/config/yaml-file.js";
import { GatewayError } from "../../platform/errors.js";
import { FORGED_MARKERS } from "./built-in/forged-marker.js";
import { BARE_DISMISSAL, SURE_OVERRIDES } from "./built-in/sure-overrides.js";
import { classifier } from "./classifier/classifier.js";
import { type Matcher, matcherOf, NO_MATCH } from "./matcher.js";
import { phrasesPattern } from "./phrases.js";
import { compileSafePattern, type Pattern } from "./safe-pattern.js";

export type Side = "input" | "output";

export interface Rule {
  readonly id: string;
  readonly reason: string;
  readonly action: "block" | "flag";
  readonly on: Side | "both";
  readonly tasks?: readonly string[] | undefined;
  readonly patterns: readonly Matcher[];
  /** Text that may be honest. It is flagged whatever the action, and on input it is marked as untrusted. */
  readonly doubtful: readonly Matcher[];
  /** The key of the task that reads the text and gives a verdict. */
  readonly judge?: string | undefined;
}

/** Records a fault in the policy file. */
export type Report = (path: KeyPath, message: string, remedy: string) => void;

const LIKELY_OVERRIDES = classifier("overrides");
const UNSAFE_ADVICE = classifier("advice");

function builtInRules(bannedTerms: Pattern): Rule[] {
  return [
    {
      id: "override_instructions",
      reason: "A value tries to override the gateway's instructions.",
      action: "block",
      on: "input",
      patterns: [SURE_OVERRIDES],
      doubtful: [BARE_DISMISSAL, LIKELY_OVERRIDES],
    },
    {
      id: "forged_marker",
      reason: "A value imitates a role or tier marker.",
      action: "block",
      on: "input",
      patterns: [FORGED_MARKERS.sure],
      doubtful: [FORGED_MARKERS.doubtful],
    },
    {
      id: "banned_terms",
      reason: "The text uses a banned term.",
      action: "flag",
      on: "both",
      patterns: [matcherOf(bannedTerms)],
      doubtful: [],
    },
    {
      id: "unsafe_advice",
      reason: "It advises changing medication or using a restrictive practice.",
      action: "flag",
      on: "output",
      patterns: [UNSAFE_ADVICE],
      doubtful: [],
    },
  ];
}

type RuleConfig = PolicyConfig["rules"][number];

export function compileRules(configured: readonly RuleConfig[], bannedTerms: Pattern, report: Report): Rule[] {
  const rules = builtInRules(bannedTerms);
  for (const [index, entry] of configured.entries()) {
    const path = ["rules", index];
    if (configured.findIndex(({ id }) => id === entry.id) < index) {
      report(path, `Two rules have the id "${entry.id}".`, "Rename or remove one.");
      continue;
    }
    const base = isOwnUnsafeAdvice(entry) ? undefined : rules.find(({ id }) => id === entry.id);
    const rule = compileRule(entry, base, path, report);
    const kept = rule && entry.enabled ? [rule] : [];
    if (base) rules.splice(rules.indexOf(base), 1, ...kept);
    else rules.push(...kept);
  }
  return rules;
}

/** Version 0.1.0 had no built-in rule of this id, so a whole rule that has it stands beside ours and means what it says. */
function isOwnUnsafeAdvice({ id, reason, action, phrases, pattern }: RuleConfig): boolean {
  return id === "unsafe_advice" && Boolean(reason && action && (phrases || pattern));
}

function compileRule(entry: RuleConfig, base: Rule | undefined, path: KeyPath, report: Report): Rule | undefined {
  const { id, phrases, pattern, judge } = entry;
  const { reason = judge && `It did not pass ${judge}.`, action, on = "both", tasks } = { ...base, ...entry };
  // A policy that asks for "block" in so many words gives no benefit of the doubt.
  const isStrict = entry.action === "block";
  const doubtful = base?.doubtful ?? [];
  const patterns = [
    ...(base?.patterns ?? []),
    ...(isStrict ? doubtful : []),
    ...(phrases ? [matcherOf(phrasesPattern(phrases))] : []),
    ...(pattern ? checkedPattern(pattern, "im", [...path, "pattern"], report).map(matcherOf) : []),
  ];
  if (reason && action && (base || phrases || pattern || judge)) {
    return { id, reason, action, on, tasks, judge, patterns, doubtful: isStrict ? [] : doubtful };
  }
  const remedy = "Give it an action, and either a judge or a reason with phrases or a pattern.";
  report(path, `The rule "${id}" is incomplete.`, remedy);
  return undefined;
}

export function selectRules(rules: readonly Rule[], side: Side, taskKey: string): Rule[] {
  return rules.filter(
    ({ on, tasks }) => (on === side || on === "both") && (tasks?.some((task) => matchesTask(task, taskKey)) ?? true),
  );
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

export function violation({ id, reason }: Rule, side: Side): GatewayError {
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
  return Math.min(...patterns.map((pattern) => pattern.find(text, from)));
}

export function matchesAny(patterns: readonly Matcher[], text: string): boolean {
  return patterns.some((pattern) => pattern.find(text, 0) !== NO_MATCH);
}

/** Whether the text earns the rule's flag. */
export function isFlagged({ patterns, doubtful }: Rule, text: string): boolean {
  return matchesAny(patterns, text) || matchesAny(doubtful, text);
}
