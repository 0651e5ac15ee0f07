import type { z } from "zod";
import { lineAt } from "../../../platform/config/problem.js";
import type { JsonObject } from "../../../platform/json.js";

/** Another tool's prompt in our terms. */
export interface Converted {
  frontMatter: JsonObject;
  body: string;
  /** Text by name, under the task's own folder of partials. */
  partials?: ReadonlyMap<string, string>;
}

/** A conversion's inputs and its report. It continues after a refusal, so that all the refusals are shown at once. */
export interface Conversion {
  /** The names that the gateway fills, which no variable can have. */
  reservedNames: ReadonlySet<string>;
  /** The folder under prompts/partials/ that is this task's alone. */
  partialsFolder: string;
  /** What was not carried over, or behaves differently here. */
  notes: Set<string>;
  /** Syntax that has no exact equivalent. */
  refusals: Set<string>;
}

export interface ForeignPrompt {
  format: string;
  name: string;
  version?: string;
  convert(conversion: Conversion): Converted;
}

/** One template of the source, and what its own tool calls it. */
export interface ForeignText {
  label: string;
  text: string;
}

export interface Tag {
  /** As it is written, with its braces. */
  written: string;
  offset: number;
}

export function describeTag({ label, text }: ForeignText, { written, offset }: Tag): string {
  return `${label}, line ${lineAt(text, offset)}: ${written.replace(/\s+/g, " ").slice(0, 120)}`;
}

/**
 * Records that a tag cannot be converted. Returns empty text, so that a caller can use it in place of the converted
 * tag.
 */
export function refuse({ refusals }: Conversion, source: ForeignText, tag: Tag, cause: string): "" {
  if (refusals.size < 50) refusals.add(`${describeTag(source, tag)}: ${cause}.`);
  return "";
}

export function reservedNameFault({ reservedNames }: Conversion, name: unknown): string | undefined {
  return reservedNames.has(String(name)) ? `the gateway itself fills ${name}, so rename the variable` : undefined;
}

/** Adds a note for each key that is not imported. */
export function noteLeftOver({ notes }: Conversion, leftOver: object, prefix = ""): void {
  for (const key of Object.keys(leftOver)) notes.add(`${prefix}${key} has no equivalent.`);
}

export function readShape<Schema extends z.ZodType>(format: string, schema: Schema, data: unknown): z.output<Schema> {
  const result = schema.safeParse(data, { error: (issue) => (issue.input === undefined ? "is missing" : undefined) });
  if (result.success) return result.data;
  const faults = result.error.issues.slice(0, 20).map(({ path, message }) => `  ${path.join(".")}: ${message}`);
  throw new Error(`This is not a valid ${format} prompt, so nothing was written. Correct:\n${faults.join("\n")}`);
}

/** Turns the source's names into valid, distinct names for variants or configs. */
export function nativeNames({ notes }: Conversion, kind: string, names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const stem = /^[A-Za-z0-9][\w.-]{0,63}$/.test(name)
      ? name
      : (name
          .match(/[A-Za-z0-9]+/g)
          ?.join("-")
          .slice(0, 60) ?? kind);
    let native = stem;
    for (let count = 2; taken.has(native) || (native !== name && names.includes(native)); count++) {
      native = `${stem}-${count}`;
    }
    taken.add(native);
    if (native !== name) notes.add(`The ${kind} "${name}" is called "${native}" here.`);
    return native;
  });
}

export function systemMessage(body: string | undefined): JsonObject | undefined {
  return body?.trim() ? { system: { role: "system", body } } : undefined;
}

/** Leaves an empty map out of the front matter. */
export function entriesOrNothing(entries: readonly (readonly [unknown, unknown])[]): JsonObject | undefined {
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
