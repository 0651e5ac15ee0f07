import { compilePolicy } from "../../gateway/policy/policy.js";
import type { AnyTemplate } from "../../gateway/prompts/template.js";
import { changedPaths, type SourceFiles } from "../../gateway/snapshot/read-folder.js";
import { compileSnapshot, type Snapshot } from "../../gateway/snapshot/snapshot.js";
import { TIER_OVERRIDE_RULE } from "../../gateway/snapshot/tier-overrides.js";
import { collectProblems, type Problem } from "../../platform/config/problem.js";
import { sourcesOf } from "../releases/lock.js";
import { breakingChanges } from "./breaking-changes.js";
import { approvalFiles, fileNames, publishedVersions, singleDrafts, testFiles, testReferences } from "./files.js";
import { asError, asWarning, type Finding, formatFinding, type LintRule } from "./finding.js";
import { attachedPlaceholders, undeclaredPlaceholders, unusedPlaceholders } from "./placeholders.js";
import { systemSections } from "./system-sections.js";
import { tierOverrides } from "./tier-overrides.js";
import { unguardedVariables } from "./untrusted.js";
import { wordingFindings } from "./wording.js";

const RULES: readonly LintRule[] = [
  fileNames,
  singleDrafts,
  approvalFiles,
  testFiles,
  undeclaredPlaceholders,
  unusedPlaceholders,
  attachedPlaceholders,
  unguardedVariables,
  systemSections,
  breakingChanges,
];

/** These run only when the whole folder compiles, since they would report a broken file as a missing one. */
const WHOLE_FOLDER_RULES: readonly LintRule[] = [publishedVersions, testReferences];

/** Setting a broken file aside can break the files that include it, so compiling is retried up to this many times. */
const MAX_ROUNDS = 4;

export interface LintResult {
  findings: Finding[];
  /** Absent when a gateway could not load the files. */
  snapshot?: Snapshot;
}

/** Lints files in memory. What has not changed since `previous` is not compiled again. */
export function lintFiles(files: SourceFiles, env: NodeJS.ProcessEnv, previous?: Snapshot): LintResult {
  const problems: Problem[] = [];
  const snapshot = collectProblems(problems, () => compileSnapshot(files, env, previous));
  const compiled = snapshot ?? compileWithout(problems, files, env, previous);
  const templates = compiled?.library.templates ?? [];
  const rules = snapshot ? [...RULES, ...WHOLE_FOLDER_RULES] : RULES;
  const warnings = snapshot?.warnings.filter(({ rule }) => rule !== TIER_OVERRIDE_RULE) ?? [];
  const all = [
    ...wordingFindings(files, compiled?.policy ?? compilePolicy(new Map()), templates),
    ...(compiled ? rules.flatMap((rule) => rule({ ...compiled, files })) : []),
    ...tierOverrides(files, templates, previous?.files ?? files),
    ...warnings.map((problem) => (problem.rule === "unknown-model" ? asError : asWarning)(problem)),
  ];
  // Published wording cannot be corrected, so archiving it must be a way to settle its findings.
  const retired = retiredFiles(templates);
  const findings = [...problems.map(asError), ...all.filter(({ file, rule }) => rule === "lock" || !retired.has(file))];
  const distinct = [...new Map(findings.map((finding) => [formatFinding(finding), finding])).values()];
  return {
    snapshot,
    findings: distinct.sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1)),
  };
}

function retiredFiles(templates: readonly AnyTemplate[]): Set<string> {
  const filesOf = (isArchived: boolean) =>
    templates
      .filter(({ frontMatter }) => (frontMatter.status === "archived") === isArchived)
      .flatMap((template) => [...sourcesOf(template).keys()]);
  const inUse = new Set(filesOf(false));
  return new Set(filesOf(true).filter((file) => !inUse.has(file)));
}

/** Sets the broken files aside, so that one fault does not hide those of every other file. */
function compileWithout(
  faults: readonly Problem[],
  files: SourceFiles,
  env: NodeJS.ProcessEnv,
  previous?: Snapshot,
  round = 1,
): Snapshot | undefined {
  const rest = new Map([...files].filter(([path]) => !faults.some(({ file }) => file === path)));
  if (round > MAX_ROUNDS || changedPaths(files, rest).length === 0) return undefined;
  const further: Problem[] = [];
  return (
    collectProblems(further, () => compileSnapshot(rest, env, previous)) ??
    compileWithout(further, rest, env, previous, round + 1)
  );
}
