import { posix } from "node:path";
import { type Document, Scalar } from "yaml";
import { editFrontMatter } from "../../gateway/prompts/edit-front-matter.js";
import { findVersions, type Versions } from "../../gateway/prompts/find-template.js";
import { isActive, type Library } from "../../gateway/prompts/library.js";
import { type AnyTemplate, newestFirst } from "../../gateway/prompts/template.js";
import type { SourceFiles } from "../../gateway/snapshot/read-folder.js";
import { compileSnapshot, type Snapshot } from "../../gateway/snapshot/snapshot.js";
import { GatewayError } from "../../platform/errors.js";
import { applyChanges, type Changes } from "../review/changes.js";
import { formatLock, isPublished, LOCK_FILE, lockName, parseLock, wordingHash } from "./lock.js";

type Version = Pick<AnyTemplate, "major" | "minor">;

/** Every version of the template that `key` names, whichever major the key has. */
function allVersions(library: Library, key: string): Versions {
  const [named] = findVersions(library, key);
  const [newest = named, ...older] = library.templates.filter(({ tier, id }) => tier === named.tier && id === named.id);
  return [newest, ...older];
}

export function draftNextVersion({ files, library }: Snapshot, key: string, step: keyof Version) {
  const versions = allVersions(library, key);
  const [newest] = versions;
  const draft = versions.find(isDraft);
  if (draft) throw conflict(`${draft.id} already has a draft, ${draft.file}. Publish or delete it first.`);
  const next =
    step === "major" ? { major: newest.major + 1, minor: 0 } : { major: newest.major, minor: newest.minor + 1 };
  return copyAs(newest, next, files, (frontMatter) => frontMatter.set("status", "draft"));
}

/**
 * The templates that publishing `key` would add to the lock: its draft, and any active version that is not locked yet.
 * With no key, only the active ones.
 */
export function awaitingPublication({ files, library }: Snapshot, key: string | undefined): AnyTemplate[] {
  const lock = parseLock(files.get(LOCK_FILE));
  const isAwaiting = (template: AnyTemplate) => isActive(template) && !isPublished(template, lock);
  if (key === undefined) return library.templates.filter(isAwaiting);
  const versions = allVersions(library, key);
  const awaiting = versions.filter((template) => isDraft(template) || isAwaiting(template));
  if (awaiting.length > 0) return awaiting;
  const [{ id }] = versions;
  throw conflict(`${id} has nothing to publish. Begin a new version with \`tiergate prompts draft ${id}\`.`);
}

/** Makes drafts active and records each template in the lock. */
export function publishVersions({ files, library }: Snapshot, templates: readonly AnyTemplate[]): Changes {
  const lock = parseLock(files.get(LOCK_FILE));
  const changes: Changes = {};
  for (const template of templates) {
    const { file, id, version } = template;
    const rival = library.templates.find(
      (other) =>
        other.tier === template.tier &&
        other.id === id &&
        newestFirst(other, template) <= 0 &&
        isPublished(other, lock),
    );
    if (rival)
      throw conflict(`${id} ${version} is not greater than the published ${rival.version}. Give it a greater version.`);
    if (isDraft(template))
      changes[file] = editFrontMatter(file, files.get(file) ?? "", (frontMatter) => frontMatter.delete("status"));
  }
  const added = Object.fromEntries(templates.map((template) => [lockName(template), wordingHash(template)]));
  return { ...changes, [LOCK_FILE]: formatLock({ ...lock, ...added }) };
}

/**
 * The changes that make one edited file fit to propose. Published wording cannot change, so a template's edit becomes
 * its next minor, or the greater version that the text names. Throws a LoadError when the result does not compile.
 */
export function changesForEdit(live: Snapshot, path: string, text: string, env: NodeJS.ProcessEnv): Changes {
  const compile = (changes: Changes) => compileSnapshot(applyChanges(live.files, changes), env, live);
  const lock = parseLock(live.files.get(LOCK_FILE));
  const original = live.library.templates.find(({ file }) => file === path);
  const templateAt = (snapshot: Snapshot, file: string) =>
    snapshot.library.templates.find((template) => template.file === file);
  const inPlace = compile({ [path]: text });
  const edited = templateAt(inPlace, path);
  if (!edited) return { [path]: text };
  if (!original || !isPublished(original, lock))
    return { [path]: text, ...(isDraft(edited) ? {} : publishVersions(inPlace, [edited])) };
  if (wordingHash(edited) === lock[lockName(original)]) return { [path]: text };

  const [newest] = allVersions(live.library, path);
  const isRenumbered = newestFirst(edited, newest) < 0;
  if (!isRenumbered && original !== newest)
    throw conflict(`${newest.id} has a newer version, ${newest.file}. Edit that one.`);
  const next = isRenumbered ? edited : { major: newest.major, minor: newest.minor + 1 };
  const copy = copyAs(edited, next, inPlace.files, () => undefined);
  const withCopy = compile({ [copy.file]: copy.text });
  const added = templateAt(withCopy, copy.file);
  return { [copy.file]: copy.text, ...(added && !isDraft(added) ? publishVersions(withCopy, [added]) : {}) };
}

function isDraft({ frontMatter }: AnyTemplate): boolean {
  return frontMatter.status === "draft";
}

function copyAs(
  source: AnyTemplate,
  { major, minor }: Version,
  files: SourceFiles,
  edit: (frontMatter: Document) => void,
) {
  const version = `${major}.${minor}`;
  const file = posix.join(posix.dirname(source.file), `${source.id}.v${version}.md`);
  if (files.has(file))
    throw conflict(`${source.id} ${version} would overwrite ${file}. Rename that file to match its id and version.`);
  // Written as a bare number with all its digits, since 1.10 is not 1.1.
  const number = Object.assign(new Scalar(Number(version)), { minFractionDigits: String(minor).length });
  return {
    id: source.id,
    version,
    file,
    text: editFrontMatter(source.file, files.get(source.file) ?? "", (frontMatter) => {
      frontMatter.set("version", number);
      edit(frontMatter);
    }),
  };
}

function conflict(message: string): GatewayError {
  return new GatewayError("CONFLICT", message);
}
