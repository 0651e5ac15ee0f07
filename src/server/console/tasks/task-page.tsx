import type { PropsWithChildren } from "hono/jsx";
import { may } from "../../../gateway/auth/authorize.js";
import type { VariantSplit } from "../../../gateway/calls/variant-split.js";
import type { TaskDetail } from "../../../gateway/prompts/describe.js";
import type { Task } from "../../../gateway/prompts/template.js";
import type { JsonObject } from "../../../platform/json.js";
import { link } from "../links.js";
import { choiceText, fieldsOf, type SchemaField } from "../schema-fields.js";
import { Form, Input } from "../ui/forms.js";
import { listOf } from "../ui/phrasing.js";
import { Card, Disclosure, Facts, Notice, Tags, Time } from "../ui/surfaces.js";
import { type Column, Table } from "../ui/table.js";
import { useVisit } from "../visit.js";
import { TaskStatus } from "./list.js";
import { Variants } from "./variants.js";

const FIELD_COLUMNS: Column<SchemaField>[] = [
  { label: "Name", cell: ({ name }) => <code>{name}</code> },
  {
    label: "Type",
    cell: ({ types, choices }) => listOf(choices.length > 0 ? choices.map(choiceText) : types, "or") || "any",
  },
  { label: "Needed", cell: ({ isRequired }) => (isRequired ? "Required" : "Optional") },
  { label: "About", cell: ({ description }) => description },
];

export function TaskPage({
  task,
  detail,
  split,
  children,
}: PropsWithChildren<{ task: Task; detail: TaskDetail; split?: VariantSplit }>) {
  const { caller, gateway } = useVisit();
  const disabled = gateway.switches.find(task);
  const switchKey = disabled?.task ?? detail.task_key;
  return (
    <>
      {disabled && (
        <Notice tone="bad" title="This task is disabled, so its calls are refused">
          {may(caller, "read_drafts", { task: task.pinnedKey }) && (
            <p>
              {disabled.disabled_by} disabled it on <Time iso={disabled.disabled_at} />. {disabled.reason}
            </p>
          )}
        </Notice>
      )}
      <div class="columns with-aside">
        <div class="stack">
          <Variants task={task} split={split} />
          <Schema title="Input" schema={detail.input_schema} />
          {detail.output_schema && <Schema title="Output" schema={detail.output_schema} />}
          {children}
        </div>
        <div class="stack">
          <About task={task} detail={detail} />
          {may(caller, "operate", { task: switchKey }) && (
            <Switch taskKey={switchKey} isDisabled={disabled !== undefined} />
          )}
        </div>
      </div>
    </>
  );
}

function Schema({ title, schema }: { title: string; schema: JsonObject }) {
  const fields = fieldsOf(schema);
  return (
    <Card title={title} note={fields.length === 0 && "It has no named fields."} isFlush>
      {fields.length > 0 && <Table caption={`${title} fields`} rows={fields} columns={FIELD_COLUMNS} />}
      <Disclosure summary={`${title} as JSON Schema`}>
        <div class="text code">{JSON.stringify(schema, null, 2)}</div>
      </Disclosure>
    </Card>
  );
}

function About({ task, detail }: { task: Task; detail: TaskDetail }) {
  const { caller, snapshot } = useVisit();
  const facts = {
    Status: <TaskStatus status={detail.status} />,
    Key: <code>{detail.task_key}</code>,
    Visibility: detail.visibility === "public" ? "Public" : "Private",
    Answer: detail.output_format === "json" ? "JSON" : "Text",
    Channel: detail.channel,
    Intent: detail.intent,
    Tags: detail.tags.length > 0 && <Tags tags={detail.tags} />,
    Configs: detail.configs.length > 0 && <Tags tags={detail.configs.map(({ name }) => name)} />,
  };
  const attached = snapshot.library.attachedTo(task);
  return (
    <>
      <Card title="About">
        <Facts facts={facts} />
      </Card>
      <Card title="Versions">
        <ul class="entries">
          {detail.versions.map(({ version, status, task_key }) => (
            <li>
              {version === detail.version ? (
                <strong>Version {version} (shown)</strong>
              ) : (
                <a href={link(`/tasks/${task_key}`)}>Version {version}</a>
              )}
              <TaskStatus status={status} />
            </li>
          ))}
        </ul>
      </Card>
      <Card
        title="Attached snippets"
        note={attached.length === 0 && "None. A call can ask for one by its style token."}
      >
        <ul class="entries">
          {attached.map(({ snippet: { id, version, frontMatter }, priority }) => (
            <li>
              <span>
                {id} v{version}
                <small>{caller && frontMatter.description}</small>
              </span>
              <span class="tag">Priority {priority}</span>
            </li>
          ))}
        </ul>
      </Card>
    </>
  );
}

function Switch({ taskKey, isDisabled }: { taskKey: string; isDisabled: boolean }) {
  const note = `Every gateway ${isDisabled ? "takes calls to" : "refuses calls to"} ${taskKey} within a second.`;
  return (
    <Card title={isDisabled ? "Enable" : "Disable"} note={note}>
      <Form class="stack" action={link(`/tasks/${taskKey}/${isDisabled ? "enable" : "disable"}`)}>
        {!isDisabled && <Input name="reason" label="Reason (optional)" />}
        <button class={isDisabled ? "button primary" : "button danger"} type="submit">
          {isDisabled ? "Enable this task" : "Disable this task"}
        </button>
      </Form>
    </Card>
  );
}
