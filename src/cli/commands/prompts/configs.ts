import type { Command } from "commander";
import { findTaskVersions, versionToEdit } from "../../../gateway/prompts/find-template.js";
import { type FolderOptions, withDirAndJson } from "../../folder.js";
import { list } from "../../options.js";
import { printData, table } from "../../output.js";
import { folderOf, reportEdit } from "./editing.js";
import { type ModelOptions, modelFields, oneOf, STATUSES, withModelOptions } from "./options.js";

interface ConfigOptions extends FolderOptions, ModelOptions {
  description?: string;
  model?: string;
  variant?: string;
  status?: string;
  unset?: string[];
}

export function defineConfigCommands(configs: Command): void {
  const define = (usage: string, description: string) =>
    withDirAndJson(configs.command(usage).description(description));
  define("list <key>", "list a task's configs").action(listConfigs);
  withConfigOptions(define("add <key> <name>", "add a config")).action(add);
  withConfigOptions(define("set <key> <name>", "change a config"))
    .option("--unset <fields>", "fields to remove, such as parameters.temperature", list)
    .action(set);
  define("activate <key> <name>", "make a config the default").action(activate);
  define("duplicate <key> <name> <copy>", "copy a config under a new name").action(duplicate);
}

function withConfigOptions(command: Command): Command {
  command
    .option("--description <text>", "what it is for")
    .option("--model <name>", "the model to try first, from the task's route")
    .option("--variant <name>", "the variant that it always uses")
    .addOption(oneOf("--status <status>", "its stage", STATUSES));
  return withModelOptions(command);
}

function fieldsOf(options: ConfigOptions): [string[], unknown][] {
  return [
    [["description"], options.description],
    [["model"], options.model],
    [["variant"], options.variant],
    [["status"], options.status],
    ...modelFields(options, "parameters"),
  ];
}

async function open(key: string, options: FolderOptions) {
  const [folder, edits] = await Promise.all([folderOf(options), import("../../../governance/authoring/configs.js")]);
  return { folder, edits, task: versionToEdit(findTaskVersions(folder.snapshot.library, key)) };
}

async function listConfigs(key: string, options: FolderOptions): Promise<void> {
  const { task } = await open(key, options);
  const { defaultConfigName } = await import("../../../gateway/prompts/choose.js");
  const configs = Object.entries(task.frontMatter.configs).map(([name, config]) => {
    return { name, ...config, default: name === defaultConfigName(task) };
  });
  const rows = configs.map(({ name, status, model, variant, parameters, output_format, default: isDefault }) => [
    isDefault ? `${name} (default)` : name,
    status,
    model,
    variant,
    parameters.temperature,
    parameters.top_p,
    parameters.max_tokens,
    output_format,
  ]);
  const headings = ["NAME", "STATUS", "MODEL", "VARIANT", "TEMPERATURE", "TOP_P", "MAX_TOKENS", "FORMAT"];
  printData(
    options,
    { task_key: task.key, version: task.version, configs },
    () => `${task.pinnedKey}\n${table(headings, rows, "It has no configs.")}`,
  );
}

async function add(key: string, name: string, options: ConfigOptions): Promise<void> {
  const { folder, edits, task } = await open(key, options);
  reportEdit(options, task, edits.addConfig(folder, task, name, { set: fieldsOf(options) }), `Added "${name}" to`);
}

async function set(key: string, name: string, options: ConfigOptions, command: Command): Promise<void> {
  const fields = { set: fieldsOf(options), unset: options.unset?.map((path) => path.split(".")) };
  if (!fields.unset && fields.set.every(([, value]) => value === undefined)) {
    command.error("error: give at least one option that says what to change");
  }
  const { folder, edits, task } = await open(key, options);
  reportEdit(options, task, edits.setConfig(folder, task, name, fields), `Changed "${name}" in`);
}

async function activate(key: string, name: string, options: FolderOptions): Promise<void> {
  const { folder, edits, task } = await open(key, options);
  reportEdit(options, task, edits.activateConfig(folder, task, name), `Made "${name}" the default config of`);
}

async function duplicate(key: string, name: string, copy: string, options: FolderOptions): Promise<void> {
  const { folder, edits, task } = await open(key, options);
  reportEdit(options, task, edits.duplicateConfig(folder, task, name, copy), `Copied "${name}" to "${copy}" in`);
}
