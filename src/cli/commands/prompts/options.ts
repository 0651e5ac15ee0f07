import { type Command, InvalidArgumentError, Option } from "commander";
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
