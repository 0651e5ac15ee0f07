import { systemFrontMatterSchema } from "../../../gateway/prompts/front-matter.js";
import { isActive } from "../../../gateway/prompts/library.js";
import { readingGrade } from "../../../gateway/prompts/reading-grade.js";
import { identify, newestFirst } from "../../../gateway/prompts/template.js";
import { parseTemplateFile, splitFrontMatter } from "../../../gateway/prompts/template-file.js";
import type { Snapshot } from "../../../gateway/snapshot/snapshot.js";
import { LOCK_FILE } from "../../../governance/releases/lock.js";
import type { Proposal } from "../../../governance/review/proposal-schema.js";
import { collectProblems } from "../../../platform/config/problem.js";

const identitySchema = systemFrontMatterSchema.loose();

export type Revision = ReturnType<typeof revisionsOf>[number];

/** A new version is a new file, but a reviewer wants to read it against the version in force. */
export function revisionsOf({ changes }: Proposal, live: Snapshot) {
  return changes
    .toSorted((a, b) => Number(a.path === LOCK_FILE) - Number(b.path === LOCK_FILE))
    .map(({ path, before, after }) => {
      const isNew = after !== null && (before === null || (!isActiveText(path, before) && isActiveText(path, after)));
      if (!isNew) {
        const note = after === null ? "Removed" : "Edited";
        return { path, note, before: partsOf(path, before), after: partsOf(path, after) };
      }
      const earlier = predecessorOf(path, after, live);
      return {
        path,
        note: earlier?.note ?? "New",
        before: partsOf(path, earlier?.text ?? null),
        after: partsOf(path, after),
      };
    });
}

/** Wording is what a model reads. Settings are the rest: front matter, or all of a file that holds no wording. */
export function partsOf(path: string, text: string | null) {
  const split = text && /\.(md|txt|mustache)$/i.test(path) && collectProblems([], () => splitFrontMatter(path, text));
  if (!split) return { settings: text ?? "", wording: "", grade: null };
  const wording = split.body.text.trim();
  return { settings: split.yaml?.trim() ?? "", wording, grade: readingGrade(wording) };
}

function identityOf(path: string, text: string) {
  return collectProblems([], () => identify(parseTemplateFile(path, text, identitySchema)));
}

function isActiveText(path: string, text: string): boolean {
  return identityOf(path, text)?.frontMatter.status === "active";
}

/**
 * The newest earlier version that is active. Text shared with a draft or an archived version is still new to a model.
 */
function predecessorOf(path: string, text: string, { library, files }: Snapshot) {
  const next = identityOf(path, text);
  const earlier = library.templates
    .filter(isActive)
    .find(
      (other) => path.startsWith(`prompts/${other.tier}/`) && other.id === next?.id && newestFirst(next, other) < 0,
    );
  return earlier && { text: files.get(earlier.file), note: `Version ${earlier.version} to ${next?.version}` };
}
