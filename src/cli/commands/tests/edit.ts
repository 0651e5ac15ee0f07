import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { type Document, isMap, isSeq } from "yaml";
import { setField } from "../../../governance/authoring/yaml-edits.js";
import { TESTS_FOLDER } from "../../../governance/evals/attachments.js";
import { testNameOf } from "../../../governance/evals/test-file.js";
import { tryParseJson } from "../../../platform/json.js";
import type { FolderOptions } from "../../folder.js";
import { readObject } from "../../input.js";
import { printData } from "../../output.js";
import { editTest, findSource, readFiles, toJson } from "./files.js";

interface FieldOptions extends FolderOptions {
  task?: string;
  description?: string;
  vars?: string;
  style?: string[];
  config?: string;
  variant?: string;
  contains?: string[];
  pattern?: string[];
  jsonSubset?: string[];
  evaluator?: string[];
  criteria?: string;
  removeCheck?: number;
}

const NAME = /^[A-Za-z0-9][\w-]{0,99}(\/[A-Za-z0-9][\w-]{0,99}){0,3}$/;

export async function addTest(name: string, options: FieldOptions, command: Command): Promise<void> {
  if (!NAME.test(name))
    command.error("error: a name has letters, digits, dashes and underscores, such as chat/greeting");
  if (checksOf(options, command).length === 0)
    command.error("error: a test needs a check: give --contains, --pattern, --json-subset or --evaluator");
  // Some file systems do not tell letter case apart.
  const taken = [...readFiles(options.dir).keys()].find(
    (path) => testNameOf(path)?.toLowerCase() === name.toLowerCase(),
  );
  if (taken) throw new Error(`${taken} is there already. \`tiergate tests set\` changes a test.`);
  const source = { file: `${TESTS_FOLDER}/${name}.yaml`, text: "" };
  const { test, save } = await editTest(options.dir, source, await editOf(options, command));
  save();
  printData(options, toJson(test), () => `Wrote ${test.file}. Run it with: tiergate tests run ${name}`);
}

export async function setTest(name: string, options: FieldOptions, command: Command): Promise<void> {
  const { dir, json: _json, ...changes } = options;
  if (Object.keys(changes).length === 0) command.error("error: say what to change, such as --vars or --contains");
  const { test, save } = await editTest(dir, findSource(readFiles(dir), name), await editOf(options, command));
  save();
  printData(options, toJson(test), () => `Changed ${test.file}.`);
}

export function deleteTest(name: string, options: FolderOptions): void {
  const { file } = findSource(readFiles(options.dir), name);
  rmSync(join(options.dir, file));
  printData(options, { deleted: file }, () => `Deleted ${file}.`);
}

async function editOf(options: FieldOptions, command: Command): Promise<(document: Document) => void> {
  const { task, description, style, config, variant, removeCheck } = options;
  const checks = checksOf(options, command);
  const variables = (await readObject("--vars", options.vars)) ?? {};
  return (document) => {
    for (const [key, value] of Object.entries({ task, description, config, variant, style_tokens: style })) {
      if (String(value) === "") document.delete(key);
      else if (value !== undefined) setField(document, [key], value);
    }
    for (const [name, value] of Object.entries(variables)) {
      if (!isMap(document.get("variables"))) setField(document, ["variables"], {});
      if (value === null) document.deleteIn(["variables", name]);
      else setField(document, ["variables", name], value);
    }
    if (!isSeq(document.get("checks"))) setField(document, ["checks"], []);
    if (removeCheck && !document.deleteIn(["checks", removeCheck - 1]))
      throw new Error(`The test has no check ${removeCheck}. \`tiergate tests show\` prints it.`);
    for (const check of checks) document.addIn(["checks"], document.createNode(check));
  };
}

function checksOf(
  { contains = [], pattern = [], jsonSubset = [], evaluator = [], criteria }: FieldOptions,
  command: Command,
) {
  if (criteria !== undefined && evaluator.length === 0) command.error("error: --criteria goes with --evaluator");
  const variables = criteria === undefined ? undefined : { CRITERIA: criteria };
  return [
    ...contains.map((text) => ({ contains: text })),
    ...pattern.map((text) => ({ pattern: text })),
    ...jsonSubset.map((text) => ({
      json_subset: tryParseJson(text) ?? command.error('error: --json-subset takes JSON, such as {"urgency": "now"}'),
    })),
    ...evaluator.map((key) => ({ evaluator: key, variables })),
  ];
}
