import { readFileSync, statSync } from "node:fs";
import { decodeText } from "../platform/config/decode-text.js";
import { isObject, type JsonObject, MAX_NESTING, nestsTooDeeply, tryParseJson } from "../platform/json.js";

const MAX_MEGABYTES = 20;

export async function readStdin(): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > MAX_MEGABYTES * 1024 * 1024)
      throw new Error(`Standard input is over ${MAX_MEGABYTES} MB. Send it in parts.`);
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks), "standard input");
}

/** An option's text: as given, from `@file`, or from standard input for `-`. */
export async function readText(option: string | undefined): Promise<string | undefined> {
  if (option === "-") return readStdin();
  if (!option?.startsWith("@")) return option;
  const file = option.slice(1);
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? true) throw new Error(`There is no file ${file}.`);
  return decodeText(readFileSync(file), file);
}

export async function readObject(flag: string, option: string | undefined): Promise<JsonObject | undefined> {
  const text = await readText(option);
  if (text === undefined) return undefined;
  const value = tryParseJson(text);
  if (!isObject(value)) throw new Error(`${flag} must hold a JSON object, such as {"NAME": "value"}.`);
  if (nestsTooDeeply(value)) throw new Error(`${flag} nests deeper than ${MAX_NESTING} levels. Flatten it.`);
  return value;
}
