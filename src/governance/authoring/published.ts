import { nameOf } from "../../gateway/prompts/find-template.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import type { Problem } from "../../platform/config/problem.js";
import { checkLock, LOCK_FILE, lockName, parseLock, wordingHash } from "../releases/lock.js";

/** A published version may change its status, and nothing else. */
export function assertPublishedUnchanged(before: Snapshot, after: Snapshot, files: readonly string[]): void {
  const lock = parseLock(before.files.get(LOCK_FILE));
  for (const template of before.library.templates) {
    const published = lock[lockName(template)];
    if (published === undefined || !files.includes(template.file)) continue;
    const name = nameOf(template);
    const edited = after.library.templates.find((other) => lockName(other) === lockName(template));
    if (!edited) {
      throw new Error(
        `${name} is published, so it cannot be deleted. \`tiergate prompts archive ${name}\` retires it.`,
      );
    }
    if ([published, wordingHash(template)].includes(wordingHash(edited))) continue;
    const key = template.tier === "situation" ? template.key : template.id;
    throw new Error(
      `${name} is published, so it cannot change. Run \`tiergate prompts draft ${key}\`, then try again.`,
    );
  }
}

/** A folder with no lock does not use publishing, so it gets no warnings about it. */
export function lockWarnings(snapshot: Snapshot): Problem[] {
  return snapshot.files.has(LOCK_FILE) ? checkLock(snapshot) : [];
}
