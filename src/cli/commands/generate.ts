import { existsSync, readFileSync } from "node:fs";
import type { Command } from "commander";
import { HEADER, writeTaskTypes } from "../../client/codegen/task-types.js";
import type { TaskDetail, TaskSummary } from "../../gateway/prompts/describe.js";
import { decodeText } from "../../platform/config/decode-text.js";
import { writeWholeFile } from "../../platform/config/write-file.js";
import { compileFolder, withDir } from "../folder.js";
import { printError } from "../output.js";
import { callGateway, type RemoteOptions, withRemote } from "../remote.js";

interface Options extends RemoteOptions {
  dir: string;
  out?: string;
  check?: boolean;
}

interface TaskSource {
  list(): Promise<TaskSummary[]>;
  describe(key: string): Promise<TaskDetail>;
}

export function define(command: Command): void {
  withRemote(withDir(command))
    .option("--out <file>", "where to write the types (default: standard output)")
    .option("--check", "write nothing, and fail if the file is stale")
    .addHelpText("after", "\nThe tasks come from the folder, unless --url is given.")
    .action(generate);
}

async function generate(options: Options, command: Command): Promise<void> {
  const { out, check } = options;
  if (check && !out) command.error("error: --check needs --out, the file to check");
  const source = command.getOptionValueSource("url") === "cli" ? fromGateway(options) : await fromFolder(options.dir);
  const types = writeTaskTypes(await callableTasks(source));
  if (!out) return void process.stdout.write(types);

  const present = existsSync(out) ? decodeText(readFileSync(out), out) : "";
  if (present === types) return printError(`${out} is up to date.`);
  if (check) throw new Error(`${out} does not match the tasks. Run this again without --check, and commit it.`);
  if (present.trim() !== "" && !present.includes(HEADER)) {
    throw new Error(`${out} was not written by this command, so it is left as it is. Name another file with --out.`);
  }
  writeWholeFile(out, types);
  printError(`Wrote ${out}.`);
}

/** Each key that a module can call, pinned ones too. A task that an operator has disabled for now keeps its types. */
async function callableTasks(source: TaskSource): Promise<Map<string, TaskDetail>> {
  const tasks = new Map<string, TaskDetail>();
  for (const { task_key, status } of await source.list()) {
    if (status !== "active" && status !== "disabled") continue;
    const task = await source.describe(task_key);
    tasks.set(task_key, task);
    for (const version of task.versions) {
      if (version.status === "active") tasks.set(version.task_key, await source.describe(version.task_key));
    }
  }
  if (tasks.size > 0) return tasks;
  throw new Error("There is no active task to write types for. A gateway shows only the tasks that --key may call.");
}

function fromGateway(options: RemoteOptions): TaskSource {
  return {
    list: async () => (await callGateway<{ tasks: TaskSummary[] }>(options, "/llm/tasks")).tasks,
    describe: (key) => callGateway(options, `/llm/tasks/${key}`),
  };
}

async function fromFolder(dir: string): Promise<TaskSource> {
  const [{ browseTasks }, { LOCAL_CALLER }] = await Promise.all([
    import("../../gateway/prompts/browse.js"),
    import("../../gateway/auth/caller.js"),
  ]);
  const tasks = browseTasks((await compileFolder(dir)).library, { find: () => undefined }, LOCAL_CALLER);
  return { list: async () => tasks.list({}), describe: async (key) => tasks.describe(key) };
}
