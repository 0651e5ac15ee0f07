import type { Document } from "yaml";
import { editFrontMatter } from "../../gateway/prompts/edit-front-matter.js";
import { nameOf, type Versions } from "../../gateway/prompts/find-template.js";
import type { AnyTemplate } from "../../gateway/prompts/template.js";
import { splitFrontMatter } from "../../gateway/prompts/template-file.js";
import { sourcesOf } from "../releases/lock.js";
import { type Changed, changeFolder, deletedFolder, type Folder } from "./change-folder.js";
import { type FieldPath, removeField, setField } from "./yaml-edits.js";

export interface FieldEdits {
  /** An undefined value leaves its field as it is. */
  set: readonly (readonly [FieldPath, unknown])[];
  unset?: readonly FieldPath[];
  body?: string;
}

export function editTemplates(
  folder: Folder,
  templates: readonly AnyTemplate[],
  edit: (frontMatter: Document) => void,
  body?: string,
): Changed {
  const changes = new Map(
    templates.map(({ file }) => {
      const text = editFrontMatter(file, folder.snapshot.files.get(file) ?? "", edit);
      return [file, body === undefined ? text : withBody(file, text, body)];
    }),
  );
  return changeFolder(folder, changes);
}

export function setFields(folder: Folder, template: AnyTemplate, { set, unset = [], body }: FieldEdits): Changed {
  const edit = (frontMatter: Document) => {
    for (const path of unset) {
      if (!removeField(frontMatter, path)) throw new Error(`${nameOf(template)} has no ${path.join(".")} to unset.`);
    }
    for (const [path, value] of set) if (value !== undefined) setField(frontMatter, path, value);
  };
  return editTemplates(folder, [template], edit, body);
}

/** Gives the versions that it archived. Archiving only the newest would put an older one back into service. */
export function archive(folder: Folder, versions: Versions): AnyTemplate[] {
  const live = versions.filter(({ frontMatter }) => frontMatter.status !== "archived");
  editTemplates(folder, live, (frontMatter) => setField(frontMatter, ["status"], "archived"));
  return live;
}

/** Removes a template and the files that only it names. Gives the folder that keeps a copy of them. */
export function deleteTemplate(folder: Folder, [template, ...others]: Versions): string {
  if (others.length > 0) {
    throw new Error(`That name covers several versions. Name one: ${[template, ...others].map(nameOf).join(", ")}.`);
  }
  const filesOf = (user: AnyTemplate) => [...sourcesOf(user).keys()];
  const shared = new Set(folder.snapshot.library.templates.filter((other) => other !== template).flatMap(filesOf));
  const own = filesOf(template).filter((file) => !shared.has(file) && !file.startsWith("prompts/partials/"));
  changeFolder(folder, new Map([template.file, ...own].map((file) => [file, null])));
  return deletedFolder(folder.snapshot);
}

function withBody(file: string, text: string, body: string): string {
  return `${text.slice(0, text.length - splitFrontMatter(file, text).body.text.length)}${body.trimEnd()}\n`;
}
