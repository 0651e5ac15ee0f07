import { type Command, Option } from "commander";
import { withDirAndJson } from "../folder.js";
import { list, wholeNumber } from "../options.js";

const reading = () => import("./tests/read.js");
const editing = () => import("./tests/edit.js");
const attaching = () => import("./tests/attach.js");
const running = () => import("./tests/run.js");

const repeated = (value: string, earlier: string[] = []) => [...earlier, value];

export function define(command: Command): void {
  const subcommand = (usage: string, summary: string) => withDirAndJson(command.command(usage).description(summary));

  subcommand("list", "list the tests")
    .option("--task <key>", "only this task's")
    .action(async (options) => (await reading()).listTests(options));
  withFields(subcommand("add <name>", "write a test").requiredOption("--task <key>", "the task to test")).action(
    async (name, options, self) => (await editing()).addTest(name, options, self),
  );
  subcommand("show <name>", "print a test").action(async (name, options) => (await reading()).showTest(name, options));
  withFields(subcommand("set <name>", "change a test, or add checks").option("--task <key>", "the task to test"))
    .option("--remove-check <number>", "remove a check, counting from 1", wholeNumber(1, 100))
    .action(async (name, options, self) => (await editing()).setTest(name, options, self));
  subcommand("delete <name>", "delete a test").action(async (name, options) =>
    (await editing()).deleteTest(name, options),
  );
  subcommand("attach <name> <file>", "copy an image or PDF into prompts/tests and add it to a test").action(
    async (name, file, options) => (await attaching()).attach(name, file, options),
  );
  subcommand("detach <name> <file>", "take an attachment off a test").action(async (name, file, options) =>
    (await attaching()).detach(name, file, options),
  );
  subcommand("run [names...]", "run these tests, or all; exits 0 only if every one passes")
    .option("--task <key>", "only this task's; with a minor version, on that version")
    .option("--draft", "run each test on its task's draft, where there is one")
    .option("--config <names>", "run on each of these configs", list)
    .option("--variant <names>", "run on each of these variants", list)
    .addOption(new Option("--compare <what>", "run on every one that a task has").choices(["configs", "variants"]))
    .option("--concurrency <number>", "tests at once (default: 4)", wholeNumber(1, 64))
    .option("--junit <file>", "also write the results as JUnit XML")
    .action(async (names, options, self) => (await running()).run(names, options, self));
  subcommand("runs [id]", "list earlier runs, or show one")
    .option("--task <key>", "only those that tested this task")
    .option("--limit <number>", "how many (default: 20)", wholeNumber(1, 1000))
    .action(async (id, options) => (await reading()).showRuns(id, options));
}

function withFields(command: Command): Command {
  return command
    .option("--description <text>", "what the test proves")
    .option("--vars <json>", "variables, as JSON, @file or - for standard input; null removes one")
    .option("--style <tokens>", "style tokens, such as PLAIN", list)
    .option("--config <name>", "the config to run on")
    .option("--variant <name>", "the variant to run on")
    .option("--contains <text>", "check that the answer contains this", repeated)
    .option("--pattern <regex>", "check that the answer matches this", repeated)
    .option("--json-subset <json>", "check that the answer's JSON holds this", repeated)
    .option("--evaluator <key>", "check that this task passes the answer", repeated)
    .option("--criteria <text>", "the evaluator's CRITERIA variable");
}
