import matter from "gray-matter";
import type { z } from "zod";
import { LoadError, lineAt } from "../../platform/config/problem.js";
import { parseYamlFile, type YamlFile } from "../../platform/config/yaml-file.js";
import type { Source } from "./language/parse.js";

const MAX_TEMPLATE_CHARACTERS = 256 * 1024;

export interface TemplateFile<FrontMatter> extends YamlFile<FrontMatter> {
  file: string;
  text: string;
  body: Source;
}

/** The YAML between a file's two `---` lines, if it has them, and the text after them. */
export function splitFrontMatter(file: string, text: string): { yaml?: string; body: Source } {
  const fail = (message: string, remedy: string) => new LoadError([{ file, line: 1, rule: "yaml", message, remedy }]);
  if (text.length > MAX_TEMPLATE_CHARACTERS) throw fail("The file is over 256 KB.", "Shorten it.");
  const language = /^---(?!-)(.*)\n/.exec(text)?.[1]?.trim();
  if (language === undefined) return { body: { file, text, line: 1 } };
  // gray-matter would run front matter that opens with ---js.
  if (language !== "") throw fail("Front matter must be YAML.", "Open it with a line that holds only ---.");
  if (!/\n---[ \t]*(\n|$)/.test(text)) throw fail("The front matter is never closed.", "End it with a line of ---.");
  // Given options, gray-matter keeps no cache. The YAML is parsed elsewhere, by a parser that knows its lines.
  const { matter: yaml, content } = matter(text, { engines: { yaml: () => ({}) } });
  return {
    yaml: yaml.replace(/^[ \t]*\n/, ""),
    body: { file, text: content, line: lineAt(text, text.length - content.length) },
  };
}

export function parseTemplateFile<Schema extends z.ZodType>(
  file: string,
  text: string,
  schema: Schema,
): TemplateFile<z.output<Schema>> {
  const { yaml, body } = splitFrontMatter(file, text);
  if (yaml === undefined) {
    const remedy = "Begin it with id and version between two lines of ---.";
    throw new LoadError([{ file, line: 1, rule: "yaml", message: "The template has no front matter.", remedy }]);
  }
  return {
    file,
    text,
    body: trimSource(body),
    ...parseYamlFile(file, yaml, schema, { firstLine: 2, asWritten: ["version"] }),
  };
}

export function trimSource({ file, text, line }: Source): Source {
  const blankLines = /^\s*\n/.exec(text)?.[0] ?? "";
  return { file, text: text.slice(blankLines.length).trimEnd(), line: line - 1 + lineAt(text, blankLines.length) };
}
