import { authorize, may } from "../../../gateway/auth/authorize.js";
import type { Caller } from "../../../gateway/auth/caller.js";
import type { Pipeline } from "../../../gateway/pipeline/create-pipeline.js";
import type { Task } from "../../../gateway/prompts/template.js";
import { isTestOf } from "../../../governance/evals/cases.js";
import { readRun, saveRun } from "../../../governance/evals/history.js";
import { runTests } from "../../../governance/evals/run-tests.js";
import { readTests } from "../../../governance/evals/test-file.js";
import type { RunSummary } from "../../../governance/evals/test-run.js";
import { GatewayError } from "../../../platform/errors.js";
import { originOf } from "../../http/route.js";
import { link } from "../links.js";
import { page } from "../page.js";
import { Form } from "../ui/forms.js";
import { counted } from "../ui/phrasing.js";
import { Card, Time } from "../ui/surfaces.js";
import { tasksOf, useVisit, type Visit, whyUnapproved } from "../visit.js";
import { isShownFor, RunTable, TestResults } from "./test-results.js";

const testsOf = ({ snapshot }: Visit, task: Task) =>
  readTests(snapshot.files).tests.filter((test) => isTestOf(test, task.key));

/** A test can name a draft version, config or evaluator, whatever the status of the task that it is listed under. */
function withoutDrafts(pipeline: Pipeline): Pipeline {
  return { ...pipeline, invoke: (call) => pipeline.invoke({ ...call, mayUseDrafts: false }) };
}

export function TestRuns({ task, runs, caller }: { task: Task; runs: RunSummary[]; caller: Caller }) {
  const visit = useVisit();
  const { length } = testsOf(visit, task);
  const refusal = whyUnapproved(task, visit.snapshot);
  const button = length > 0 && !refusal && may(caller, "call") && (
    <Form action={link(`/tasks/${task.key}/runs`)}>
      <button class="button small" type="submit">
        Run {counted(length, "test")}
      </button>
    </Form>
  );
  const advice =
    length > 0 ? (
      (refusal ?? "Its tests have not been run. An author can run them here, and each is charged like a call.")
    ) : (
      <>
        It has no tests. Add one with <code>tiergate tests add</code>.
      </>
    );
  return (
    <Card title="Test runs" note={runs.length === 0 && advice} aside={button} isFlush>
      {runs.length > 0 && <RunTable runs={runs} task={task} caller={caller} />}
    </Card>
  );
}

export const testRunPages = [
  page({ method: "post", path: "/tasks/:key/runs", access: "read_drafts" }, async (visit) => {
    const { context, gateway, snapshot, caller } = visit;
    const task = tasksOf(visit).find(visit.param("key"));
    authorize(caller, "call", { task: task.pinnedKey });
    const refusal = whyUnapproved(task, snapshot);
    if (refusal) throw new GatewayError("FORBIDDEN", refusal);
    const tests = testsOf(visit, task);
    if (tests.length === 0)
      throw new GatewayError("CONFLICT", "This task has no tests. Add one with `tiergate tests add`.");
    const pipeline = snapshot.config.governance.enforce ? withoutDrafts(gateway.pipeline) : gateway.pipeline;
    const { signal } = originOf(context, caller);
    const run = await runTests({ gateway: { ...gateway, pipeline }, snapshot, caller, tests, signal });
    await saveRun(gateway.store, run);
    return context.redirect(link(`/tasks/${task.key}/runs/${run.id}`), 303);
  }),

  page({ path: "/tasks/:key/runs/:id", access: "read_drafts" }, async (visit) => {
    const task = tasksOf(visit).find(visit.param("key"));
    authorize(visit.caller, "read_drafts", { task: task.pinnedKey });
    const run = await readRun(visit.gateway.store, visit.param("id"));
    const results = run?.results.filter((result) => isShownFor(task, visit.caller, result)) ?? [];
    if (!run || results.length === 0) {
      throw new GatewayError("NOT_FOUND", "This task has no test run with that id. Its page lists the latest.");
    }
    return {
      title: "Test run",
      lead: (
        <>
          Started by {run.by} on <Time iso={run.time} />.
        </>
      ),
      parent: { label: task.frontMatter.display_name ?? task.key, href: link(`/tasks/${task.key}`) },
      body: (
        <Card title={`${results.filter(({ status }) => status === "passed").length} of ${results.length} passed`}>
          <TestResults results={results} />
        </Card>
      ),
    };
  }),
];
