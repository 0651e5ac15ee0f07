import { z } from "zod";
import { isActive } from "../../gateway/prompts/library.js";
import type { AnyTemplate } from "../../gateway/prompts/template.js";
import { splitFrontMatter } from "../../gateway/prompts/template-file.js";
import { hashFiles } from "../../gateway/snapshot/prompt-content.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import type { Problem } from "../../platform/config/problem.js";
import { parseYamlFile } from "../../platform/config/yaml-file.js";
import { sha256 } from "../../platform/sha256.js";

export const LOCK_FILE = "prompts/prompts.lock";

const HEADING = "# The hash of each published version. `tiergate prompts publish` writes this file.\n";

const lockSchema = z.record(
  z.string().regex(/^(system|situation|welfare)\/\w+@\d+\.\d+$/, "expected tier/id@MAJOR.MINOR"),
  z.string().regex(/^[0-9a-f]{64}$/, "expected 64 hex digits"),
);

/** Hashes by `tier/id@version`. */
export type Lock = Readonly<Record<string, string>>;

export function parseLock(text = ""): Lock {
  return parseYamlFile(LOCK_FILE, text, lockSchema).value;
}

export function formatLock(lock: Lock): string {
  const lines = Object.entries(lock).map(([name, hash]) => `${name}: ${hash}\n`);
  return HEADING + lines.sort().join("");
}

export function lockName({ tier, id, version }: AnyTemplate): string {
  return `${tier}/${id}@${version}`;
}

export function isPublished(template: AnyTemplate, lock: Lock): boolean {
  return lockName(template) in lock;
}

/** The template and every file that it includes, in any variant or domain. */
export function sourcesOf({ wordings }: AnyTemplate): Map<string, string> {
  return new Map(wordings.flatMap(({ sources }) => [...sources]));
}

/** Hashes the front matter's values without `status`, so that archiving a version does not change its hash. */
export function wordingHash(template: AnyTemplate): string {
  const included = sourcesOf(template);
  const { yaml = "", body } = splitFrontMatter(template.file, included.get(template.file) ?? "");
  included.delete(template.file);
  const { status: _, ...settings } = parseYamlFile(template.file, yaml, z.looseObject({})).value;
  return sha256(JSON.stringify([settings, body.text, hashFiles(included)]));
}

/** Throws a LoadError when the lock itself cannot be read. */
export function checkLock({ files, library }: Pick<Snapshot, "files" | "library">): Problem[] {
  const { value: lock, problemAt } = parseYamlFile(LOCK_FILE, files.get(LOCK_FILE) ?? "", lockSchema);
  const present = new Set(library.templates.map(lockName));
  const vanished = Object.keys(lock)
    .filter((name) => !present.has(name))
    .map((name) =>
      problemAt(
        [name],
        "lock",
        `The published ${name} is gone.`,
        "Restore it. To retire it, give it status: archived.",
      ),
    );
  return [...library.templates.flatMap((template) => checkTemplate(template, lock[lockName(template)])), ...vanished];
}

function checkTemplate(template: AnyTemplate, published: string | undefined): Problem[] {
  const { id, version, problemAt } = template;
  if (published === undefined) {
    const message = `${id} ${version} is active but not in the lock.`;
    return isActive(template)
      ? [problemAt(["version"], "unpublished", message, `Run \`tiergate prompts publish ${id}\`.`)]
      : [];
  }
  if (published === wordingHash(template)) return [];
  const included = [...sourcesOf(template).keys()].slice(1);
  const message = `${id} ${version} has changed since it was published${included.length > 0 ? `, here or in ${included.join(", ")}` : ""}.`;
  const partials = included.length > 0 ? " An included file that changes needs a new name." : "";
  return [
    problemAt(
      ["version"],
      "lock",
      message,
      `Restore it, and edit a new version: \`tiergate prompts draft ${id}\`.${partials}`,
    ),
  ];
}
