import { existsSync } from "node:fs";
import { join } from "node:path";
import { Document } from "yaml";
import { findTaskVersions } from "../../gateway/prompts/find-template.js";
import type { Task } from "../../gateway/prompts/template.js";
import type { JsonObject } from "../../platform/json.js";
import { type Changed, changeFolder, type Folder } from "./change-folder.js";
import type { FieldEdits } from "./edit-template.js";
import type { TaskIdentity } from "./task-identity.js";

export interface NewTask extends TaskIdentity {
  frontMatter: JsonObject;
  body: string;
  /** Text by path, for the partials that it brings. */
  partials?: ReadonlyMap<string, string>;
}

export function createDraft(folder: Folder, identity: TaskIdentity, fields: FieldEdits["set"], body: string) {
  const frontMatter = new Document({ status: "draft" });
  for (const [path, value] of fields) if (value !== undefined) frontMatter.setIn(path, value);
  return createTask(folder, { ...identity, frontMatter: frontMatter.toJS(), body });
}

/** Overwrites nothing, and never adds a minor to a task that exists, which would take over its calls. */
export function createTask(folder: Folder, task: NewTask): Changed & { task: Task } {
  const { id, version, frontMatter, body, partials = [] } = task;
  const yaml = new Document(frontMatter, { aliasDuplicateObjects: false }).toString({ lineWidth: 0 });
  const text = `---\nid: ${id}\nversion: ${version}\n${yaml === "{}\n" ? "" : yaml}---\n${body.trimEnd()}\n`;
  const file = `prompts/situation/${id}.v${version.replace(/\.0$/, "")}.md`;
  // The template is written last, so that a gateway never meets it without its partials.
  const files = new Map([...partials, [file, text]]);

  const major = Number.parseInt(version, 10);
  const taken =
    folder.snapshot.library.tasks.find((other) => other.id === id && other.major === major)?.file ??
    [...files.keys()].find((path) => existsSync(join(folder.dir, path)));
  if (taken)
    throw new Error(`${taken} already exists, so nothing was written. Choose another key (for an import, with --key).`);
  const changed = changeFolder(folder, files);
  return { ...changed, task: findTaskVersions(changed.snapshot.library, file)[0] };
}
