import type { Command } from "commander";
import type { TaskDetail, TaskFilter } from "../../../gateway/prompts/describe.js";
import { findTaskVersions, findVersions, nameOf, servedVersion } from "../../../gateway/prompts/find-template.js";
import type { Switches } from "../../../gateway/prompts/switches.js";
import type { Task } from "../../../gateway/prompts/template.js";
import { compileFolder, type FolderOptions, withDirAndJson, withGateway } from "../../folder.js";
import { printData, table } from "../../output.js";
import { summaryOf } from "./editing.js";
import { oneOf, STATUSES } from "./options.js";

type Facts = Record<string, string | string[] | null | undefined>;

export function defineReadCommands(prompts: Command): void {
  withDirAndJson(prompts.command("list").description("list the tasks"))
    .addOption(oneOf("--status <status>", "only those at this stage", [...STATUSES, "disabled"]))
    .option("--tag <tag>", "only those with this tag")
    .option("--channel <name>", "only those of this channel")
    .option("--intent <name>", "only those with this intent")
    .addOption(oneOf("--visibility <who>", "only the public or the private ones", ["private", "public"]))
    .option("--search <text>", "only those with this text in their key, name or description")
    .action(listTasks);
  withDirAndJson(
    prompts.command("show <key>").description("show a task, or a System or welfare template by its id"),
  ).action(show);
  withDirAndJson(prompts.command("schema <key>").description("print a task's input and output schemas")).action(schema);
}

async function listTasks(options: FolderOptions & Omit<TaskFilter, "q"> & { search?: string }): Promise<void> {
  const { LOCAL_CALLER } = await import("../../../gateway/auth/caller.js");
  const { browseTasks } = await import("../../../gateway/prompts/browse.js");
  const tasks = await withGateway(options.dir, async ({ live, switches }) =>
    browseTasks(live.current().library, switches, LOCAL_CALLER).list({ ...options, q: options.search }),
  );
  const rows = tasks.map((task) => [
    task.task_key,
    task.version,
    task.status,
    task.tags.join(",") || null,
    task.display_name ?? task.description,
  ]);
  printData(options, { tasks }, () => table(["KEY", "VERSION", "STATUS", "TAGS", "NAME"], rows, "No task matches."));
}

async function show(key: string, options: FolderOptions): Promise<void> {
  const { describeSnippet, describeTask } = await import("../../../gateway/prompts/describe.js");
  await withGateway(options.dir, async ({ live, switches }) => {
    const { library, files } = live.current();
    const template = servedVersion(findVersions(library, key));
    const source = files.get(template.file) ?? "";
    const report = (detail: object, facts: Facts) =>
      printData(options, { ...summaryOf(template), ...detail, source }, () => {
        const all = { Status: template.frontMatter.status, File: template.file, ...facts };
        return `${nameOf(template)}\n${formatFacts(all)}\n\n${source.trimEnd()}`;
      });
    if (template.tier === "situation") {
      const detail = describeTask(library, template, switches.find(template) !== undefined);
      report(detail, taskFacts(template, detail, switches));
    } else if (template.tier === "welfare") {
      const detail = describeSnippet(library, template);
      report(detail, { Targets: detail.targets });
    } else {
      report({}, {});
    }
  });
}

function taskFacts(task: Task, detail: TaskDetail, switches: Switches): Facts {
  const off = switches.find(task);
  return {
    Status: detail.status,
    Disabled: off && `by ${off.disabled_by} at ${off.disabled_at}${off.reason ? `: ${off.reason}` : ""}`,
    Versions: detail.versions.map(({ version, status }) => `${version} (${status})`),
    Needs: detail.required_placeholders,
    Variants: detail.variants.length > 1 ? detail.variants.map(({ name, weight }) => `${name} ${weight}%`) : [],
    Configs: detail.configs.map(({ name, default: isDefault }) => (isDefault ? `${name} (default)` : name)),
    Attached: detail.attached.map(({ id, priority }) => `${id} (priority ${priority})`),
  };
}

function formatFacts(facts: Facts): string {
  return Object.entries(facts)
    .filter(([, value]) => value?.length)
    .map(([label, value]) => `${`${label}:`.padEnd(10)}${[value].flat().join(", ")}`)
    .join("\n");
}

async function schema(key: string, options: FolderOptions): Promise<void> {
  const { describeTask } = await import("../../../gateway/prompts/describe.js");
  const { library } = await compileFolder(options.dir);
  const { task_key, version, input_schema, output_schema } = describeTask(
    library,
    servedVersion(findTaskVersions(library, key)),
  );
  const schemas = { task_key, version, input_schema, output_schema };
  printData(options, schemas, () => JSON.stringify(schemas, null, 2));
}
