import { closest, distance } from "fastest-levenshtein";
import type { Problem } from "../../platform/config/problem.js";
import { LoadError } from "../../platform/config/problem.js";
import { matchesTask } from "../../platform/config/task-pattern.js";
import { GatewayError } from "../../platform/errors.js";
import type { AnyTemplate, SystemTemplate, Task, WelfareTemplate } from "./template.js";
import { newestFirst } from "./template.js";

export const TASK_KEY = /^[a-z][a-z0-9]*\.[a-z0-9_]+\.v\d+(\.\d+)?$/;

const FIRST_SYSTEM_ID = "prime_directives";

interface Attached {
  snippet: WelfareTemplate;
  priority: number;
}

/** The compiled templates of one snapshot, and which of them are in force. */
export interface Library {
  /** Every version, whatever its status, by id and then newest first. */
  templates: readonly AnyTemplate[];
  tasks: readonly Task[];
  /** The newest active version of each, in the order in which they are sent. */
  system: readonly SystemTemplate[];
  welfare: readonly WelfareTemplate[];
  byStyleToken: ReadonlyMap<string, WelfareTemplate>;
  /** A key without a minor gives the highest active one, or when none is active the newest. */
  byKey: ReadonlyMap<string, Task>;
  /** Names that a payload may not use. */
  reservedNames: ReadonlySet<string>;
  attachedTo(task: Task): readonly Attached[];
}

export function createLibrary(unsorted: readonly AnyTemplate[], reservedNames: ReadonlySet<string>): Library {
  const templates = unsorted.toSorted((a, b) => (a.id === b.id ? newestFirst(a, b) : a.id < b.id ? -1 : 1));
  const tasks = templates.filter((template) => template.tier === "situation");
  const welfare = newestActive(templates.filter((template) => template.tier === "welfare"));
  const system = newestActive(templates.filter((template) => template.tier === "system")).sort(
    (a, b) => Number(b.id === FIRST_SYSTEM_ID) - Number(a.id === FIRST_SYSTEM_ID),
  );

  const problems = [
    ...findDuplicates(templates, ({ tier, id, version }) => `${tier} template ${id} ${version}`, "version"),
    ...findDuplicates(
      welfare,
      ({ frontMatter: { style_token } }) => style_token && `style token ${style_token}`,
      "style_token",
    ),
  ];
  if (system.length === 0) {
    const remedy = "Add prime_directives.v1.md there, or run `tiergate init`.";
    problems.push({
      file: "prompts/system",
      line: 1,
      rule: "schema",
      message: "There is no active System template.",
      remedy,
    });
  }
  if (problems.length > 0) throw new LoadError(problems);

  const byKey = new Map<string, Task>();
  for (const task of tasks) {
    byKey.set(task.pinnedKey, task);
    const held = byKey.get(task.key);
    if (!held || (!isActive(held) && isActive(task))) byKey.set(task.key, task);
  }
  const byStyleToken = new Map<string, WelfareTemplate>();
  for (const snippet of welfare) {
    if (snippet.frontMatter.style_token) byStyleToken.set(snippet.frontMatter.style_token, snippet);
  }
  const attached = new Map(tasks.map((task) => [task, findAttached(task, welfare)]));
  return {
    templates,
    tasks,
    system,
    welfare,
    byStyleToken,
    byKey,
    reservedNames,
    attachedTo: (task) => attached.get(task) ?? [],
  };
}

export function isActive(template: AnyTemplate): boolean {
  return template.frontMatter.status === "active";
}

function newestActive<Template extends AnyTemplate>(sorted: readonly Template[]): Template[] {
  return sorted.filter(isActive).filter((template, index, active) => active[index - 1]?.id !== template.id);
}

function findAttached(task: Task, welfare: readonly WelfareTemplate[]): Attached[] {
  return welfare
    .flatMap((snippet) => {
      const rules = snippet.frontMatter.attach.filter((rule) => matchesTask(rule.task, task.pinnedKey));
      return rules.length > 0 ? { snippet, priority: Math.min(...rules.map((rule) => rule.priority)) } : [];
    })
    .sort((a, b) => a.priority - b.priority);
}

function findDuplicates<Template extends AnyTemplate>(
  templates: readonly Template[],
  identityOf: (template: Template) => string | undefined,
  key: string,
): Problem[] {
  const owners = new Map<string, string>();
  return templates.flatMap((template) => {
    const identity = identityOf(template);
    if (identity === undefined) return [];
    const owner = owners.get(identity);
    owners.set(identity, template.file);
    return owner
      ? template.problemAt([key], "schema", `The ${identity} is also in ${owner}.`, "Change one of the two.")
      : [];
  });
}

/** Finds a task in any status. Only tasks that pass `isVisible` are suggested in its place. */
export function findTask(library: Library, key: string, isVisible: (task: Task) => boolean = () => true): Task {
  const task = library.byKey.get(key);
  if (task) return task;
  const keys = library.tasks.filter((candidate) => isActive(candidate) && isVisible(candidate)).map(({ key }) => key);
  const suggestion = similarName(key, keys);
  // Text that is not shaped like a key could be anything, so it is not repeated.
  const cause = TASK_KEY.test(key) ? `There is no task "${key}".` : "A task key has the form domain.verb.v1.";
  const remedy = suggestion ? `Did you mean "${suggestion}"?` : "GET /llm/tasks lists the tasks.";
  throw new GatewayError("PROMPT_NOT_FOUND", `${cause} ${remedy}`, { suggestion });
}

/** The known name that this one may be a slip for, or a part of. An unlike name gets none. */
export function similarName(name: string, known: readonly string[]): string | undefined {
  const given = name.slice(0, 200).toLowerCase();
  const containing = known.filter((each) => given.length > 2 && each.includes(given));
  if (containing.length > 0) return closest(given, containing);
  if (known.length === 0) return undefined;
  const nearest = closest(given, known);
  return distance(given, nearest) <= Math.max(given.length, nearest.length) / 3 ? nearest : undefined;
}
