import { readFileSync, statSync } from "node:fs";
import { parse as parseToml, TomlError } from "smol-toml";
import { z } from "zod";
import { decodeText } from "../../../platform/config/decode-text.js";
import { parseYamlFile } from "../../../platform/config/yaml-file.js";

const MAX_KILOBYTES = 256;

export function readSourceText(path: string): string {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error(`${path} is not a file.`);
  if (stats.size > MAX_KILOBYTES * 1024) throw new Error(`${path} is over ${MAX_KILOBYTES} KB. Shorten it.`);
  return decodeText(readFileSync(path), path);
}

/** TOML, YAML or JSON, as plain data. A key with no value is taken as absent. */
export function readSourceData(path: string): unknown {
  const text = readSourceText(path);
  if (!/\.toml$/i.test(path)) {
    const { value } = parseYamlFile(path, text, z.unknown(), { asWritten: ["version"] });
    return typeof value === "object" && value ? withoutNulls(value) : value;
  }
  try {
    // Through JSON, so that a date becomes text.
    return JSON.parse(JSON.stringify(parseToml(text)));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new Error(`${path}:${error.line}: ${error.message.split("\n", 1).join()}. Correct the TOML.`);
  }
}

function withoutNulls(data: object): object {
  return Array.isArray(data) ? data : Object.fromEntries(Object.entries(data).filter(([, value]) => value !== null));
}
