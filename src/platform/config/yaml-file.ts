import { type Document, isMap, isNode, isScalar, isSeq, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { messageOf } from "../errors.js";
import { isLargeInteger, stringifyJson } from "../json.js";
import { LoadError, lineAt, type Problem } from "./problem.js";

export type KeyPath = readonly PropertyKey[];

export interface YamlFile<T> {
  value: T;
  /** A problem at the line of a key, for checks that a schema cannot make. */
  problemAt(path: KeyPath, rule: string, message: string, remedy: string): Problem;
}

interface YamlOptions {
  /** The line of the file on which the YAML text begins. */
  firstLine?: number;
  /** Top-level keys whose numbers stay text, so that version 1.10 is not read as 1.1. */
  asWritten?: readonly string[];
  /** An integer that a double would round is read as a `bigint`, as it is in JSON. */
  exactIntegers?: boolean;
}

/** Parses and checks YAML, or throws a LoadError with the line of every fault. Empty text reads as `{}`. */
export function parseYamlFile<Schema extends z.ZodType>(
  file: string,
  text: string,
  schema: Schema,
  { firstLine = 1, asWritten = [], exactIntegers }: YamlOptions = {},
): YamlFile<z.output<Schema>> {
  const lineOf = (offset: number) => firstLine - 1 + lineAt(text, offset);
  const syntaxError = (offset: number, message: string) =>
    new LoadError([{ file, line: lineOf(offset), rule: "yaml", message: `${message}.`, remedy: "Correct the YAML." }]);

  let document: Document;
  let raw: unknown;
  try {
    document = parseDocument(text, { prettyErrors: false, logLevel: "silent" });
    for (const key of asWritten) {
      const node = isMap(document.contents) ? document.get(key, true) : undefined;
      if (isScalar(node) && typeof node.value === "number") node.value = node.source;
    }
    if (exactIntegers) keepIntegersExact(document);
    raw = document.errors.length > 0 ? undefined : (document.toJS() ?? {});
    // An alias can make a value contain itself, which nothing downstream could walk.
    if (text.includes("*")) stringifyJson(raw);
  } catch (error) {
    throw syntaxError(0, messageOf(error).split("\n", 1).join());
  }
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw syntaxError(fault.pos[0], fault.message);

  const problemAt: YamlFile<unknown>["problemAt"] = (path, rule, message, remedy) => ({
    file,
    line: lineOf(offsetOf(document, path)),
    rule,
    message,
    remedy,
  });
  const result = schema.safeParse(raw, { error: (issue) => (issue.input === undefined ? "is missing" : undefined) });
  if (result.success) return { value: result.data, problemAt };

  throw new LoadError(
    result.error.issues.flatMap((issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => {
            const path = [...issue.path, key];
            return problemAt(path, "schema", `Unknown key "${path.join(".")}".`, "Check its spelling, or remove it.");
          })
        : problemAt(issue.path, "schema", describeIssue(issue), "Correct that value."),
    ),
  );
}

export function keepIntegersExact(document: Document): void {
  visit(document, {
    Scalar(_key, node) {
      if (typeof node.value === "number" && node.source && isLargeInteger(node.source))
        node.value = BigInt(node.source);
    },
  });
}

function describeIssue(issue: z.core.$ZodIssue): string {
  const message = issue.code === "invalid_key" ? (issue.issues[0]?.message ?? issue.message) : issue.message;
  return `${issue.path.join(".") || "The file"}: ${message}.`;
}

/** The start of the deepest key on the path that exists. */
function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    const item = isSeq(node) && typeof step === "number" ? node.items[step] : undefined;
    const marker = pair?.key ?? item;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
    node = pair ? pair.value : item;
  }
  return offset;
}
