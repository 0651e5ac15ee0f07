import { isNode } from "yaml";
import { defaultConfigName } from "../../gateway/prompts/choose.js";
import type { TaskConfig } from "../../gateway/prompts/front-matter.js";
import type { Task } from "../../gateway/prompts/template.js";
import type { Changed, Folder } from "./change-folder.js";
import { editTemplates, type FieldEdits, setFields } from "./edit-template.js";
import { setField } from "./yaml-edits.js";

export function addConfig(folder: Folder, task: Task, name: string, { set }: FieldEdits): Changed {
  assertNameFree(task, name);
  return setFields(folder, task, {
    set: [...keepDefault(task, name), ...within(name, { set: [[[], {}], ...set] }).set],
  });
}

export function setConfig(folder: Folder, task: Task, name: string, edits: FieldEdits): Changed {
  findConfig(task, name);
  return setFields(folder, task, within(name, edits));
}

/** Makes a config the one that a call gets when it names none. */
export function activateConfig(folder: Folder, task: Task, name: string): Changed {
  const status = findConfig(task, name).status === "active" ? undefined : "active";
  return setFields(folder, task, {
    set: [
      [["configs", name, "status"], status],
      [["default_config"], name],
    ],
  });
}

export function duplicateConfig(folder: Folder, task: Task, name: string, copy: string): Changed {
  findConfig(task, name);
  assertNameFree(task, copy);
  return editTemplates(folder, [task], (frontMatter) => {
    const configs = frontMatter.get("configs", true);
    for (const [path, value] of keepDefault(task, copy)) setField(frontMatter, path, value);
    setField(frontMatter, ["configs", copy], isNode(configs) ? configs.toJS(frontMatter)[name] : undefined);
  });
}

/** JavaScript orders numeric keys first, so a new config with a numeric name would silently become the default. */
function keepDefault(task: Task, added: string): FieldEdits["set"] {
  const current = defaultConfigName(task);
  return current !== undefined && /^\d+$/.test(added) ? [[["default_config"], current]] : [];
}

function within(name: string, { set, unset = [] }: FieldEdits): FieldEdits {
  return {
    set: set.map(([path, value]) => [["configs", name, ...path], value]),
    unset: unset.map((path) => ["configs", name, ...path]),
  };
}

function findConfig({ pinnedKey, frontMatter: { configs } }: Task, name: string): TaskConfig {
  const config = Object.hasOwn(configs, name) ? configs[name] : undefined;
  if (config) return config;
  const names = Object.keys(configs);
  const remedy = names.length > 0 ? `Use one of: ${names.join(", ")}.` : "`tiergate prompts configs add` makes one.";
  throw new Error(`${pinnedKey} has no config "${name}". ${remedy}`);
}

function assertNameFree({ pinnedKey, frontMatter: { configs } }: Task, name: string): void {
  if (!Object.hasOwn(configs, name)) return;
  throw new Error(`${pinnedKey} already has a config "${name}". \`tiergate prompts configs set\` changes it.`);
}
