import type { Library } from "./library.js";
import { similarName } from "./library.js";
import type { AnyTemplate, Task, WelfareTemplate } from "./template.js";

export type Versions<Template = AnyTemplate> = [Template, ...Template[]];

/** `roster.swap.v1.0` for a task, and `plain_language.v1.0` for the other tiers. */
export function nameOf(template: AnyTemplate): string {
  return template.tier === "situation" ? template.pinnedKey : `${template.id}.v${template.version}`;
}

/** The versions that a task key, an id or a style token covers, newest first. */
export function findVersions(library: Library, name: string): Versions {
  return findAmong(library.templates, name, "prompt");
}

export function findTaskVersions(library: Library, key: string): Versions<Task> {
  return findAmong(library.tasks, key, "task");
}

export function findSnippetVersions(library: Library, name: string): Versions<WelfareTemplate> {
  const snippets = library.templates.filter((template) => template.tier === "welfare");
  return findAmong(snippets, name, "welfare snippet");
}

/** The version that a module would get, or when none is active the newest. */
export function servedVersion<Template extends AnyTemplate>(versions: Versions<Template>): Template {
  return versions.find(({ frontMatter }) => frontMatter.status === "active") ?? versions[0];
}

/** The newest draft or, when there is none, the version that is served. */
export function versionToEdit<Template extends AnyTemplate>(versions: Versions<Template>): Template {
  return versions.find(({ frontMatter }) => frontMatter.status === "draft") ?? servedVersion(versions);
}

function findAmong<Template extends AnyTemplate>(
  templates: readonly Template[],
  name: string,
  kind: string,
): Versions<Template> {
  const [first, ...rest] = templates.filter((template) => namesOf(template).includes(name));
  if (first && rest.some(({ tier }) => tier !== first.tier)) {
    throw new Error(`"${name}" is in more than one tier. Name one by its path, such as ${first.file}.`);
  }
  if (first) return [first, ...rest];
  const known = templates.map((template) => (template.tier === "situation" ? template.key : template.id));
  const similar = similarName(name, known);
  const suggestion = similar ? ` Did you mean "${similar}"?` : "";
  throw new Error(`There is no ${kind} "${name}".${suggestion}`);
}

function namesOf(template: AnyTemplate): (string | undefined)[] {
  const stems = template.tier === "situation" ? [template.id, template.name] : [template.id];
  return [
    ...stems.flatMap((stem) => [stem, `${stem}.v${template.major}`, `${stem}.v${template.version}`]),
    template.tier === "welfare" ? template.frontMatter.style_token : undefined,
    template.file,
  ];
}
