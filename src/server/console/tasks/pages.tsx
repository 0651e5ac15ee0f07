import { type Action, authorize, may } from "../../../gateway/auth/authorize.js";
import { variantSplit } from "../../../gateway/calls/variant-split.js";
import { taskFilterSchema } from "../../../gateway/prompts/describe.js";
import { listRuns } from "../../../governance/evals/history.js";
import { parseInput } from "../../../platform/parse-input.js";
import { queryParameters } from "../../http/route.js";
import { link } from "../links.js";
import { page } from "../page.js";
import { tasksOf } from "../visit.js";
import { TaskFilters, TaskList } from "./list.js";
import { TaskPage } from "./task-page.js";
import { TestRuns } from "./test-runs.js";

const RUNS_SHOWN = 8;
const MAX_REASON_CHARACTERS = 500;

export const taskPages = [
  page({ path: "/tasks", access: "anyone" }, (visit) => {
    const filter = parseInput(taskFilterSchema, queryParameters(visit.context));
    const tasks = tasksOf(visit);
    return {
      title: "Tasks",
      lead: visit.caller ? "What a module can ask a model to do." : "The public tasks. Sign in to see the rest.",
      body: (
        <>
          <TaskFilters filter={filter} all={tasks.list({})} />
          <TaskList tasks={tasks.list(filter)} isFiltered={Object.keys(filter).length > 0} />
        </>
      ),
    };
  }),

  page({ path: "/tasks/:key", access: "anyone" }, async (visit) => {
    const { gateway, snapshot, caller, param } = visit;
    const task = tasksOf(visit).find(param("key"));
    const detail = tasksOf(visit).describe(param("key"));
    const allows = (action: Action) => may(caller, action, { task: task.pinnedKey });
    const split =
      caller && task.variants.length > 1 && allows("read_calls")
        ? await variantSplit(gateway.store, caller, task, {}, snapshot.clock)
        : undefined;
    const runs = allows("read_drafts") && (await listRuns(gateway.store, { task: task.key, limit: RUNS_SHOWN }));
    return {
      title: detail.display_name ?? detail.task_key,
      lead: detail.description,
      parent: { label: "Tasks", href: link("/tasks") },
      actions: (
        <>
          {allows("read_calls") && (
            <a class="button" href={link("/calls", { task_key: task.key })}>
              See its calls
            </a>
          )}
          {allows("preview") && (
            <a class="button primary" href={link(`/playground/${detail.task_key}`)}>
              Try it
            </a>
          )}
        </>
      ),
      body: (
        <TaskPage task={task} detail={detail} split={split}>
          {caller && runs && <TestRuns task={task} runs={runs} caller={caller} />}
        </TaskPage>
      ),
    };
  }),

  page({ method: "post", path: "/tasks/:key/:switch{enable|disable}", access: "operate" }, async (visit) => {
    const { context, gateway, caller, form, param } = visit;
    const key = param("key");
    tasksOf(visit).find(key);
    authorize(caller, "operate", { task: key });
    const reason = form.get("reason")?.trim().slice(0, MAX_REASON_CHARACTERS) || undefined;
    if (param("switch") === "enable") await gateway.switches.enable(key, caller.name);
    else await gateway.switches.disable(key, caller.name, reason);
    return context.redirect(link(`/tasks/${key}`), 303);
  }),
];
