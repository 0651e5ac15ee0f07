import type { AnyTemplate } from "../../gateway/prompts/template.js";
import type { SourceFiles } from "../../gateway/snapshot/read-folder.js";
import { tierOverridesIn, tierOverridesOf } from "../../gateway/snapshot/tier-overrides.js";
import { collectProblems } from "../../platform/config/problem.js";
import { LOCK_FILE, lockName, parseLock, sourcesOf, wordingHash } from "../releases/lock.js";
import { asError, asWarning, type Finding } from "./finding.js";

/**
 * An error, except in published wording, which cannot be corrected in place. A proposal brings a lock that already
 * lists its new wording, so what counts as published is read from `live`, the files as they were before any change.
 */
export function tierOverrides(files: SourceFiles, templates: readonly AnyTemplate[], live: SourceFiles): Finding[] {
  const lock = collectProblems([], () => parseLock(live.get(LOCK_FILE))) ?? {};
  const inTemplates = templates.flatMap((template) => {
    const problems = tierOverridesOf(template);
    const isPublished = problems.length > 0 && lock[lockName(template)] === wordingHash(template);
    return problems.map(isPublished ? asWarning : asError);
  });
  const included = new Set(templates.flatMap((template) => [...sourcesOf(template).keys()]));
  const inUnusedPartials = [...files]
    .filter(([file]) => file.startsWith("prompts/partials/") && !included.has(file) && !/\/readme\.md$/i.test(file))
    .flatMap(([file, text]) => tierOverridesIn(text, new Map([[file, text]])).map(asError));
  return [...inTemplates, ...inUnusedPartials];
}
