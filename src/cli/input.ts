import { existsSync, readFileSync } from "node:fs";
import { decodeText } from "../config/decode-text.js";
import { isObject, type JsonObject, tryParseJson } from "../json.js";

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

/** The value of `--vars`: a JSON object, `@file`, or `-` for standard input. */
export async function readVariables(option = "{}"): Promise<JsonObject> {
  const file = option.startsWith("@") ? option.slice(1) : undefined;
  if (file !== undefined && !existsSync(file)) throw new Error(`There is no file ${file}.`);
  const text =
    file === undefined ? (option === "-" ? await readStdin() : option) : decodeText(readFileSync(file), file);
  const variables = tryParseJson(text);
  if (isObject(variables)) return variables;
  throw new Error(`${file ?? "--vars"} must hold a JSON object, such as {"NAME": "value"}.`);
}
