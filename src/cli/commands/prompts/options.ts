import { readFileSync, statSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { decodeText } from "../../../config/decode-text.js";
import { isObject, type JsonObject, tryParseJson } from "../../../json.js";
import { readStdin } from "../../input.js";
import { wholeNumber } from "../../options.js";

export const STATUSES = ["active", "draft", "archived"];

export interface ModelOptions {
  outputFormat?: string;
  temperature?: number;
  topP?: number;
  maxTokens?: number;
}

export function oneOf(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export function numberUpTo(max: number): (value: string) => number {
  return (value) => {
    if (/^(\d+|\d*\.\d+)$/.test(value) && Number(value) <= max) return Number(value);
    throw new InvalidArgumentError(`Give a number from 0 to ${max}.`);
  };
}

export function withModelOptions(command: Command): Command {
  return command
    .addOption(oneOf("--output-format <format>", "the form of the answer", ["text", "json"]))
    .option("--temperature <number>", "from 0 to 2", numberUpTo(2))
    .option("--top-p <number>", "from 0 to 1", numberUpTo(1))
    .option("--max-tokens <count>", "the longest answer", wholeNumber(1, 10_000_000));
}

/** The fields that those options set. A template and a config keep the numbers under different keys. */
export function modelFields(options: ModelOptions, key: "model_hints" | "parameters"): [string[], unknown][] {
  return [
    [["output_format"], options.outputFormat],
    [[key, "temperature"], options.temperature],
    [[key, "top_p"], options.topP],
    [[key, "max_tokens"], options.maxTokens],
  ];
}

/** Text as given, from `@file`, or from standard input for `-`. */
export async function readText(option: string | undefined): Promise<string | undefined> {
  if (option === "-") return readStdin();
  if (!option?.startsWith("@")) return option;
  const file = option.slice(1);
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? true) throw new Error(`There is no file ${file}.`);
  return decodeText(readFileSync(file), file);
}

export async function readObject(flag: string, option: string | undefined): Promise<JsonObject | undefined> {
  const text = await readText(option);
  const value = text === undefined ? undefined : tryParseJson(text);
  if (isObject(value)) return value;
  if (text !== undefined) throw new Error(`${flag} must hold a JSON object.`);
  return undefined;
}
