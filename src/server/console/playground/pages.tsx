import { may } from "../../../gateway/auth/authorize.js";
import type { Caller } from "../../../gateway/auth/caller.js";
import type { Answer } from "../../../gateway/calls/event.js";
import type { Library } from "../../../gateway/prompts/library.js";
import { wholeLibrary } from "../../../governance/review/proposals.js";
import type { GatewayError } from "../../../platform/errors.js";
import { streamEvents } from "../../http/event-stream.js";
import { link } from "../links.js";
import { catchRefusal, page } from "../page.js";
import { toMarkup, type View } from "../respond.js";
import { nameFile } from "../review/file-names.js";
import { TaskList } from "../tasks/list.js";
import { sentenceCase } from "../ui/phrasing.js";
import { Card } from "../ui/surfaces.js";
import { tasksOf, type Visit } from "../visit.js";
import { AnswerRegions, PreviewRegions } from "./results.js";
import { callOf, previewTrial, type Trial, type TrialPreview, trialOf } from "./trial.js";
import { TrialForm } from "./trial-form.js";

export const playgroundPages = [
  page({ path: "/playground", access: "preview" }, (visit) => {
    const tasks = tasksOf(visit);
    const all = [...tasks.list({}), ...tasks.list({ status: "draft" })].filter(
      ({ status, task_key }) =>
        status !== "archived" && may(visit.caller, "preview", { task: tasks.find(task_key).pinnedKey }),
    );
    return {
      title: "Playground",
      lead: "Pick a task to see exactly what a model would be sent, and what it answers.",
      body: (
        <>
          <TaskList section="/playground" tasks={[...new Map(all.map((task) => [task.task_key, task])).values()]} />
          {may(visit.caller, "propose", wholeLibrary(visit.snapshot)) && (
            <SharedWording library={visit.snapshot.library} />
          )}
        </>
      ),
    };
  }),

  page({ path: "/playground/:key", access: "preview" }, (visit) =>
    trialView(visit, trialOf(visit, visit.param("key"))),
  ),

  page({ method: "post", path: "/playground/:key", access: "preview" }, async (visit) => {
    const trial = trialOf(visit, visit.param("key"));
    return trialView(visit, trial, await previewTrial(visit, trial));
  }),

  page({ method: "post", path: "/playground/:key/run", access: "call" }, async (visit) => {
    const { pipeline } = visit.gateway;
    const trial = trialOf(visit, visit.param("key"));
    if (!visit.wantsFragment) {
      const answer = await catchRefusal(() => pipeline.invoke(callOf(visit, trial)));
      return trialView(visit, trial, await previewTrial(visit, trial), answer);
    }
    return streamEvents(
      visit.context,
      async (send) => {
        const answer = await pipeline.invoke({ ...callOf(visit, trial), onText: (text) => send({ text }, "delta") });
        await send({ markup: toMarkup(visit, <AnswerRegions answer={answer} />) }, "done");
      },
      ({ message }) => [{ message }, "error"],
    );
  }),
];

function SharedWording({ library: { system, welfare } }: { library: Library }) {
  return (
    <Card title="Wording that tasks share" note="Pick one to edit it and propose the change.">
      <ul class="entries">
        {[...system, ...welfare].map(({ file, tier, frontMatter }) => (
          <li>
            <span>
              <a href={link("/playground/edit", { file })}>{nameFile(file).name}</a>
              <small>{frontMatter.description}</small>
            </span>
            <span class="tag whole">{sentenceCase(tier)} tier</span>
          </li>
        ))}
      </ul>
    </Card>
  );
}

function trialView(visit: Visit<Caller>, trial: Trial, preview?: TrialPreview, answer?: Answer | GatewayError): View {
  const { task, detail, whyNotRun } = trial;
  const previewRegions = <PreviewRegions preview={preview} />;
  const stop = (
    <button id="stop" class="button small" type="button" hidden>
      Stop
    </button>
  );
  return {
    title: detail.display_name ?? detail.task_key,
    lead: detail.description,
    parent: { label: "Playground", href: link("/playground") },
    script: "playground",
    actions: may(visit.caller, "propose", wholeLibrary(visit.snapshot)) && (
      <a class="button" href={link("/playground/edit", { file: task.file })}>
        Edit the wording
      </a>
    ),
    fragment: previewRegions,
    body: (
      <div class="columns workbench">
        <TrialForm trial={trial} />
        <div class="stack">
          <Card title="Answer" aside={stop}>
            <AnswerRegions answer={answer} whyNotRun={whyNotRun} />
          </Card>
          <Card title="What the model is sent">{previewRegions}</Card>
        </div>
      </div>
    ),
  };
}
