import { z } from "zod";
import { defaultConfigName } from "./choose.js";
import { inferSchema } from "./language/infer-schema.js";
import { walkNodes } from "./language/nodes.js";
import type { Library } from "./library.js";
import { mergeInputSchemas, objectOf, stringsOf } from "./schema-shapes.js";
import { stackTiers, wordingsOf } from "./stack.js";
import type { NamedMessage, Task, WelfareTemplate, Wording } from "./template.js";

const jsonObject = z.record(z.string(), z.unknown());

export const taskSummarySchema = z.object({
  task_key: z.string(),
  id: z.string(),
  version: z.string(),
  status: z.enum(["active", "draft", "archived", "disabled"]),
  display_name: z.string().nullable(),
  description: z.string().nullable(),
  tags: z.array(z.string()),
  channel: z.string().nullable(),
  intent: z.string().nullable(),
  visibility: z.enum(["private", "public"]),
  required_placeholders: z.array(z.string()),
});

export const taskDetailSchema = taskSummarySchema.extend({
  versions: z.array(z.object({ version: z.string(), status: z.string(), task_key: z.string() })),
  input_schema: jsonObject,
  output_schema: jsonObject.nullable(),
  output_format: z.enum(["text", "json"]),
  output_model: z.unknown(),
  metadata: jsonObject.nullable(),
  variants: z.array(
    z.object({ name: z.string(), weight: z.number(), metadata: jsonObject.nullable(), input_schema: jsonObject }),
  ),
  messages: z.array(z.object({ name: z.string(), role: z.string(), input_schema: jsonObject })),
  model_hints: jsonObject,
  configs: z.array(z.looseObject({ name: z.string(), default: z.boolean() })),
  attached: z.array(z.object({ id: z.string(), version: z.string(), priority: z.number() })),
  tools: z.array(jsonObject),
  attachments: z.boolean(),
});

export const snippetSchema = z.object({
  id: z.string(),
  version: z.string(),
  description: z.string().nullable(),
  style_token: z.string().nullable(),
  attach: z.array(z.object({ task: z.string(), priority: z.number() })),
  targets: z.array(z.string()),
});

export const taskFilterSchema = z.strictObject({
  status: taskSummarySchema.shape.status.optional(),
  tag: z.string().optional(),
  channel: z.string().optional(),
  intent: z.string().optional(),
  visibility: taskSummarySchema.shape.visibility.optional(),
  q: z.string().optional().describe("Text to find in the key, name or description."),
});

export type TaskSummary = z.output<typeof taskSummarySchema>;
export type TaskDetail = z.output<typeof taskDetailSchema>;
export type TaskFilter = z.output<typeof taskFilterSchema>;

/** One task for each key: the version that the key gives. */
export function currentTasks(library: Library): Task[] {
  return library.tasks.filter((task) => library.byKey.get(task.key) === task);
}

export function summariseTask(library: Library, task: Task, isDisabled = false): TaskSummary {
  const {
    status,
    display_name = null,
    description = null,
    tags,
    channel = null,
    intent = null,
    visibility,
  } = task.frontMatter;
  return {
    task_key: library.byKey.get(task.key) === task ? task.key : task.pinnedKey,
    id: task.id,
    version: task.version,
    status: isDisabled && status === "active" ? "disabled" : status,
    display_name,
    description,
    tags,
    channel,
    intent,
    visibility,
    required_placeholders: stringsOf(taskInputSchema(library, task).required),
  };
}

export function matchesFilter(task: TaskSummary, { tag, q, ...exact }: TaskFilter): boolean {
  const text = `${task.task_key} ${task.display_name ?? ""} ${task.description ?? ""}`.toLowerCase();
  return (
    (!tag || task.tags.includes(tag)) &&
    (!q || text.includes(q.toLowerCase())) &&
    (["status", "channel", "intent", "visibility"] as const).every((key) => !exact[key] || exact[key] === task[key])
  );
}

export function describeTask(library: Library, task: Task, isDisabled = false): TaskDetail {
  const { frontMatter } = task;
  const { wording } = task.variants[0];
  return {
    ...summariseTask(library, task, isDisabled),
    versions: library.tasks
      .filter(({ id }) => id === task.id)
      .map(({ version, frontMatter: { status }, pinnedKey }) => ({ version, status, task_key: pinnedKey })),
    input_schema: taskInputSchema(library, task),
    output_schema: frontMatter.output_schema ?? null,
    output_format: frontMatter.output_schema ? "json" : (frontMatter.output_format ?? "text"),
    output_model: frontMatter.output_model ?? null,
    metadata: frontMatter.metadata ?? null,
    variants: task.variants.map(({ name, weight, metadata = null, wording }) => {
      return { name, weight, metadata, input_schema: stackInputSchema(library, task, [wording]) };
    }),
    messages: wording.messages.map((message) => {
      return { name: message.name, role: message.role, input_schema: messageInputSchema(wording, message) };
    }),
    model_hints: frontMatter.model_hints,
    configs: Object.entries(frontMatter.configs).map(([name, config]) => ({
      name,
      ...config,
      default: name === defaultConfigName(task),
    })),
    attached: library.attachedTo(task).map(({ snippet: { id, version }, priority }) => ({ id, version, priority })),
    tools: frontMatter.tools,
    attachments: frontMatter.attachments,
  };
}

export function describeSnippet(
  library: Library,
  snippet: WelfareTemplate,
  tasks = currentTasks(library),
): z.output<typeof snippetSchema> {
  const { description = null, style_token = null, attach } = snippet.frontMatter;
  const targets = tasks.filter((task) => library.attachedTo(task).some((attached) => attached.snippet === snippet));
  return {
    id: snippet.id,
    version: snippet.version,
    description,
    style_token,
    attach,
    targets: targets.map(({ key }) => key),
  };
}

/** A payload that meets it suits any variant that a call can get without asking for it. */
function taskInputSchema(library: Library, task: Task) {
  const fixed = task.frontMatter.configs[defaultConfigName(task) ?? ""]?.variant;
  const reachable = task.variants.filter(({ name, weight }) => (fixed ? name === fixed : weight > 0));
  return stackInputSchema(
    library,
    task,
    reachable.map(({ wording }) => wording),
  );
}

function stackInputSchema(library: Library, task: Task, situations: readonly Wording[]) {
  const others = situations.flatMap((situation) => {
    const written = [...walkNodes(situation.body)].flatMap((node) => (node.kind === "style" ? node.token : []));
    return wordingsOf(stackTiers(library, task, situation, written));
  });
  return mergeInputSchemas([...situations, ...others].map(({ inputs }) => inputs.schema));
}

export function messageInputSchema({ inputs }: Wording, { nodes }: NamedMessage) {
  const properties = objectOf(inputs.schema.properties);
  const used = Object.keys(inferSchema(nodes, {}).schema.properties ?? {});
  return {
    type: "object",
    properties: Object.fromEntries(used.map((name) => [name, properties[name] ?? {}])),
    required: inputs.required.filter((name) => used.includes(name)),
  };
}
