import { isSeq } from "yaml";
import { nameOf } from "../../gateway/prompts/find-template.js";
import type { WelfareTemplate } from "../../gateway/prompts/template.js";
import type { Changed, Folder } from "./change-folder.js";
import { editTemplates } from "./edit-template.js";
import { removeField, setField } from "./yaml-edits.js";

/** For a pattern that is attached already, only the priority changes. */
export function attach(folder: Folder, snippet: WelfareTemplate, task: string, priority?: number): Changed {
  const index = snippet.frontMatter.attach.findIndex((rule) => rule.task === task);
  return editTemplates(folder, [snippet], (frontMatter) => {
    const rules = frontMatter.get("attach", true);
    const rule = frontMatter.createNode({ task, priority }, { flow: true });
    if (index >= 0) {
      if (priority !== undefined) setField(frontMatter, ["attach", index, "priority"], priority);
    } else if (isSeq(rules)) {
      rules.add(rule);
    } else {
      setField(frontMatter, ["attach"], [rule]);
    }
  });
}

export function detach(folder: Folder, snippet: WelfareTemplate, task: string): Changed {
  const patterns = snippet.frontMatter.attach.map((rule) => rule.task);
  if (!patterns.includes(task)) {
    const remedy = patterns.length > 0 ? `Its patterns are: ${patterns.join(", ")}.` : "It has no patterns.";
    throw new Error(`${nameOf(snippet)} is not attached to "${task}". ${remedy}`);
  }
  return editTemplates(folder, [snippet], (frontMatter) => {
    for (let index = patterns.length - 1; index >= 0; index--) {
      if (patterns[index] === task) removeField(frontMatter, ["attach", index]);
    }
  });
}
