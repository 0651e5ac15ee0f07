import { isDeepStrictEqual } from "node:util";
import { isActive, type Library } from "../../gateway/prompts/library.js";
import type { Task } from "../../gateway/prompts/template.js";
import { POLICY_FILE } from "../../platform/config/policy-config.js";
import { sourcesOf } from "../releases/lock.js";
import { outlinePrompt } from "./outline.js";
import type { Assessment } from "./proposal-schema.js";

/** Each task and variant whose prompt differs, or that is made from one of the `touched` files. */
export function affectedTasks(live: Library, proposed: Library, touched: ReadonlySet<string>): Assessment["tasks"] {
  const isTouched = (template: Parameters<typeof sourcesOf>[0] | undefined) =>
    template !== undefined && [...sourcesOf(template).keys()].some((path) => touched.has(path));
  const style_tokens = [...new Set([...live.byStyleToken.keys(), ...proposed.byStyleToken.keys()])]
    .filter((token) => {
      const [before, after] = [live, proposed].map(({ byStyleToken }) => byStyleToken.get(token));
      return before?.file !== after?.file || isTouched(before) || isTouched(after);
    })
    .sort();
  const touchesAll = touched.has(POLICY_FILE) || style_tokens.length > 0 || proposed.system.some(isTouched);

  // An older minor can still be called by its full key, so it is shown when its own files are in question.
  const olderMinors = proposed.tasks.filter(
    (task) => isActive(task) && proposed.byKey.get(task.key) !== task && isTouched(task),
  );
  const keys = new Set([
    ...[...live.tasks, ...proposed.tasks].map(({ key }) => key),
    ...olderMinors.map(({ pinnedKey }) => pinnedKey),
  ]);
  return [...keys].sort().flatMap((task_key) => {
    const [was, now] = [live, proposed].map((library) => activeTask(library, task_key));
    const variants = new Set([was, now].flatMap((task) => task?.variants.map(({ name }) => name) ?? []));
    const isInQuestion =
      touchesAll || isTouched(now) || (now && proposed.attachedTo(now).some(({ snippet }) => isTouched(snippet)));
    return [...variants].flatMap((variant) => {
      const outline = (library: Library, task: Task | undefined) => {
        const wording = task?.variants.find(({ name }) => name === variant)?.wording;
        return task && wording ? outlinePrompt(library, task, wording, style_tokens) : null;
      };
      const before = outline(live, was);
      const after = outline(proposed, now);
      return isInQuestion || !isDeepStrictEqual(before, after)
        ? { task_key, variant, style_tokens, before, after }
        : [];
    });
  });
}

function activeTask(library: Library, key: string): Task | undefined {
  const task = library.byKey.get(key);
  return task && isActive(task) ? task : undefined;
}
