import { collectProblems } from "../../config/problem.js";
import { LOCK_FILE } from "../../governance/lock.js";
import type { Proposal } from "../../governance/proposal-schema.js";
import { readingGrade } from "../../governance/reading-grade.js";
import { systemFrontMatterSchema } from "../../prompts/front-matter.js";
import { identify, newestFirst } from "../../prompts/template.js";
import { parseTemplateFile, splitFrontMatter } from "../../prompts/template-file.js";
import type { Snapshot } from "../../snapshot/snapshot.js";

const identitySchema = systemFrontMatterSchema.loose();

export type Revision = ReturnType<typeof revisionsOf>[number];

/** A new version is a new file, but a reviewer wants to read it against the version that it follows. */
export function revisionsOf({ changes }: Proposal, live: Snapshot) {
  return changes
    .toSorted((a, b) => Number(a.path === LOCK_FILE) - Number(b.path === LOCK_FILE))
    .map(({ path, before, after }) => {
      const earlier = before === null && after !== null ? predecessorOf(path, after, live) : undefined;
      const note = earlier?.note ?? (before === null ? "New" : after === null ? "Removed" : "Edited");
      return { path, note, before: partsOf(path, earlier?.text ?? before), after: partsOf(path, after) };
    });
}

/** Wording is what a model reads. Settings are the rest: front matter, or all of a file that holds no wording. */
export function partsOf(path: string, text: string | null) {
  const split = text && /\.(md|txt|mustache)$/i.test(path) && collectProblems([], () => splitFrontMatter(path, text));
  if (!split) return { settings: text ?? "", wording: "", grade: null };
  const wording = split.body.text.trim();
  return { settings: split.yaml?.trim() ?? "", wording, grade: readingGrade(wording) };
}

function predecessorOf(path: string, text: string, { library, files }: Snapshot) {
  const next = collectProblems([], () => identify(parseTemplateFile(path, text, identitySchema)));
  const earlier = library.templates.find(
    (other) => path.startsWith(`prompts/${other.tier}/`) && other.id === next?.id && newestFirst(next, other) < 0,
  );
  return earlier && { text: files.get(earlier.file), note: `Version ${earlier.version} to ${next?.version}` };
}
