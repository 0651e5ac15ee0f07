import { type Command, InvalidArgumentError } from "commander";
import { findVersions, nameOf, versionToEdit } from "../../../gateway/prompts/find-template.js";
import { identityOf } from "../../../governance/authoring/task-identity.js";
import { type FolderOptions, withDirAndJson } from "../../folder.js";
import { readObject, readText } from "../../input.js";
import { list } from "../../options.js";
import { printData } from "../../output.js";
import { folderOf, reportEdit, summaryOf } from "./editing.js";
import { type ModelOptions, modelFields, numberUpTo, oneOf, STATUSES, withModelOptions } from "./options.js";

interface FieldOptions extends FolderOptions, ModelOptions {
  body?: string;
  displayName?: string;
  description?: string;
  tag?: string[];
  channel?: string;
  intent?: string;
  visibility?: string;
  inputSchema?: string;
  outputSchema?: string;
}

type Weight = [variant: string, percent: number];
type SetOptions = FieldOptions & { status?: string; weight?: Weight[]; unset?: string[] };

const STARTING_BODY = "Say here what the model should do with this text.\n\n{{TEXT}}";

export function defineEditCommands(prompts: Command): void {
  withFieldOptions(prompts.command("new <key>").description("write a new task, as a draft")).action(create);
  withFieldOptions(prompts.command("set <key>").description("change a template's front matter or body"))
    .addOption(oneOf("--status <status>", "its stage", STATUSES))
    .option("--weight <variant=percent>", "a variant's share of the calls; may be repeated", weights)
    .option("--unset <fields>", "fields to remove, such as model_hints.temperature", list)
    .action(set);
  withDirAndJson(prompts.command("archive <key>").description("retire every version that the key covers")).action(
    archive,
  );
  withDirAndJson(prompts.command("delete <key>").description("remove a version that was never published")).action(
    remove,
  );
}

function withFieldOptions(command: Command): Command {
  withDirAndJson(command)
    .option("--body <text>", "the wording: text, @file, or - for standard input")
    .option("--display-name <text>", "its name for people")
    .option("--description <text>", "what it is for")
    .option("--tag <tags>", "all of its tags", list)
    .option("--channel <name>", "where it is used")
    .option("--intent <name>", "the kind of request that it serves")
    .addOption(oneOf("--visibility <who>", "a public task can be browsed with no key", ["private", "public"]))
    .option("--input-schema <json>", "a JSON Schema of the payload: JSON, @file or -")
    .option("--output-schema <json>", "a JSON Schema of the answer: JSON, @file or -");
  return withModelOptions(command);
}

function weights(value: string, earlier: Weight[] = []): Weight[] {
  const [, variant, percent] = /^(.+)=(.*)$/.exec(value) ?? [];
  if (!variant || !percent) throw new InvalidArgumentError("Write it as short=20.");
  if (variant === "default") throw new InvalidArgumentError("The default gets what the other variants leave.");
  return [...earlier, [variant, numberUpTo(100)(percent)]];
}

async function fieldsOf(options: FieldOptions): Promise<[string[], unknown][]> {
  return [
    [["display_name"], options.displayName],
    [["description"], options.description],
    [["tags"], options.tag?.filter(Boolean)],
    [["channel"], options.channel],
    [["intent"], options.intent],
    [["visibility"], options.visibility],
    [["input_schema"], await readObject("--input-schema", options.inputSchema)],
    [["output_schema"], await readObject("--output-schema", options.outputSchema)],
    ...modelFields(options, "model_hints"),
  ];
}

async function readBody({ body }: FieldOptions): Promise<string | undefined> {
  const text = await readText(body);
  if (text?.trim() === "") throw new Error("--body is empty, so nothing was written. Give the wording.");
  return text;
}

async function create(key: string, options: FieldOptions): Promise<void> {
  const { createDraft } = await import("../../../governance/authoring/create-task.js");
  const body = (await readBody(options)) ?? STARTING_BODY;
  const fields = await fieldsOf(options);
  const { task, ...changed } = createDraft(await folderOf(options), identityOf(key), fields, body);
  reportEdit(options, task, changed, "Wrote the draft");
}

async function set(key: string, options: SetOptions, command: Command): Promise<void> {
  const { status, weight = [], unset = [] } = options;
  const body = await readBody(options);
  const fields = await fieldsOf(options);
  fields.push([["status"], status]);
  for (const [variant, percent] of weight) fields.push([["variants", variant, "weight"], percent]);
  if (body === undefined && unset.length === 0 && fields.every(([, value]) => value === undefined)) {
    command.error("error: give at least one option that says what to change");
  }
  const { setFields } = await import("../../../governance/authoring/edit-template.js");
  const folder = await folderOf(options);
  const template = versionToEdit(findVersions(folder.snapshot.library, key));
  const variants = template.tier === "situation" ? template.variants.map(({ name }) => name) : [];
  const [unknown] = weight.find(([variant]) => !variants.includes(variant)) ?? [];
  if (unknown) throw new Error(`${nameOf(template)} has no variant "${unknown}". Add it under variants in its file.`);
  const changed = setFields(folder, template, { set: fields, unset: unset.map((path) => path.split(".")), body });
  reportEdit(options, template, changed, "Changed");
}

async function archive(key: string, options: FolderOptions): Promise<void> {
  const edits = await import("../../../governance/authoring/edit-template.js");
  const folder = await folderOf(options);
  const archived = edits.archive(folder, findVersions(folder.snapshot.library, key));
  printData(options, { archived: archived.map(nameOf) }, () =>
    archived.length > 0 ? `Archived ${archived.map(nameOf).join(", ")}.` : `${key} is archived already.`,
  );
}

async function remove(key: string, options: FolderOptions): Promise<void> {
  const { deleteTemplate } = await import("../../../governance/authoring/edit-template.js");
  const folder = await folderOf(options);
  const versions = findVersions(folder.snapshot.library, key);
  const kept_in = deleteTemplate(folder, versions);
  const text = `Deleted ${nameOf(versions[0])}. There is a copy in ${kept_in}.`;
  printData(options, { ...summaryOf(versions[0]), kept_in }, () => text);
}
