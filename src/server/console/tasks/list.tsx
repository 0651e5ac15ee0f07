import { type TaskFilter, type TaskSummary, taskSummarySchema } from "../../../gateway/prompts/describe.js";
import { link } from "../links.js";
import { Filters, Input, Select } from "../ui/forms.js";
import { sentenceCase } from "../ui/phrasing.js";
import { Badge, Empty, Tags, type Tone } from "../ui/surfaces.js";
import { useVisit } from "../visit.js";

const STATUS_TONES: Record<string, Tone> = { active: "good", draft: "info", disabled: "bad" };

export function TaskStatus({ status }: { status: string }) {
  return <Badge tone={STATUS_TONES[status] ?? "plain"}>{sentenceCase(status)}</Badge>;
}

export function TaskFilters({ filter, all }: { filter: TaskFilter; all: TaskSummary[] }) {
  const { status, visibility } = taskSummarySchema.shape;
  const isSignedIn = useVisit().caller !== undefined;
  const choices: [keyof TaskFilter, string[]][] = [
    ["status", isSignedIn ? status.options : []],
    ["tag", all.flatMap(({ tags }) => tags).sort()],
    ["channel", all.flatMap(({ channel }) => channel ?? []).sort()],
    ["intent", all.flatMap(({ intent }) => intent ?? []).sort()],
    ["visibility", isSignedIn ? visibility.options : []],
  ];
  return (
    <Filters action={link("/tasks")} isInUse={Object.keys(filter).length > 0}>
      <Input name="q" label="Search" type="search" value={filter.q} />
      {choices
        .filter(([name, options]) => options.length > 0 || filter[name])
        .map(([name, options]) => (
          <Select name={name} options={options} label={sentenceCase(name)} blank="Any" value={filter[name]} />
        ))}
    </Filters>
  );
}

/** `section` is where a task's link leads. */
export function TaskList({
  tasks,
  isFiltered,
  section = "/tasks",
}: {
  tasks: TaskSummary[];
  isFiltered?: boolean;
  section?: string;
}) {
  const remedy = useVisit().caller
    ? "Add a template under prompts/situation, or ask for a key that covers more tasks."
    : "None is public. Sign in to see the tasks that your key covers.";
  if (tasks.length === 0) {
    return (
      <div class="card">
        <Empty icon="tasks" title={isFiltered ? "No task matches" : "No tasks to show"}>
          <p>{isFiltered ? "Try fewer words, or clear the filters." : remedy}</p>
        </Empty>
      </div>
    );
  }
  return (
    <ul class="tiles">
      {tasks.map(({ task_key, display_name, description, status, version, tags, visibility }) => (
        <li class="card padded">
          <h2>
            <a href={link(`${section}/${task_key}`)}>{display_name ?? task_key}</a>
          </h2>
          <code class="muted">{task_key}</code>
          <p>{description}</p>
          <div class="row">
            <TaskStatus status={status} />
            <Tags tags={[`v${version}`, ...(visibility === "public" ? ["public"] : []), ...tags]} />
          </div>
        </li>
      ))}
    </ul>
  );
}
