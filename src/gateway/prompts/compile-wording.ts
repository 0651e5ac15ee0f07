import { posix } from "node:path";
import { LoadError } from "../../platform/config/problem.js";
import type { KeyPath } from "../../platform/config/yaml-file.js";
import { sha256 } from "../../platform/sha256.js";
import type { CommonFrontMatter, SituationFrontMatter } from "./front-matter.js";
import { compileInputs, type InputsContext } from "./inputs.js";
import { referencesOf, walkNodes } from "./language/nodes.js";
import { parseTemplate, type Source } from "./language/parse.js";
import type { Wording } from "./template.js";
import { splitFrontMatter, type TemplateFile, trimSource } from "./template-file.js";

export interface CompileContext extends InputsContext {
  files: ReadonlyMap<string, string>;
  styleTokens: ReadonlySet<string>;
}

/** Text that the front matter gives, in place or by file, and the key under which it does. */
export interface Declared {
  path: KeyPath;
  body?: string;
  file?: string;
}

interface WordingParts {
  /** Without it, the file's own body. */
  body?: Declared;
  messages?: { path: KeyPath; byName: SituationFrontMatter["messages"] };
  /** The domain whose partials are nearest. The System tier has none. */
  domain?: string;
  isSituation?: boolean;
  outputSchema?: string;
}

export function compileWording(
  template: TemplateFile<CommonFrontMatter>,
  parts: WordingParts,
  context: CompileContext,
): Wording {
  const sources = new Map([[template.file, template.text]]);
  const include = (file: string): Source | undefined => {
    const text = context.files.get(file);
    if (text === undefined) return undefined;
    sources.set(file, text);
    return splitFrontMatter(file, text).body;
  };

  const sourceOf = ({ path, body, file = "" }: Declared): Source => {
    const problem = template.problemAt(
      [...path, body === undefined ? "file" : "body"],
      "schema",
      `There is no file "${file}".`,
      "Name a file under prompts/, relative to this template.",
    );
    if (body !== undefined) return trimSource({ file: template.file, text: body, line: problem.line });
    const target = referencedFile(template.file, file);
    const source = target.startsWith("prompts/") ? include(target) : undefined;
    if (!source) throw new LoadError([problem]);
    return trimSource(source);
  };

  const parse = (source: Source) =>
    parseTemplate(source, {
      findPartial: (name) =>
        (parts.domain ? include(`prompts/partials/${parts.domain}/${name}.md`) : undefined) ??
        include(`prompts/partials/${name}.md`),
      styleTokens: context.styleTokens,
      mayUseStyleTokens: parts.isSituation ?? false,
      outputSchema: parts.outputSchema,
    });

  const { path = [], byName = {} } = parts.messages ?? {};
  const messages = Object.entries(byName).map(([name, { role, ...text }]) => ({
    name,
    role,
    nodes: parse(sourceOf({ ...text, path: [...path, name] })),
  }));
  const body = parse(parts.body ? sourceOf(parts.body) : template.body);
  const nodes = [...messages.flatMap((message) => message.nodes), ...body];
  return {
    messages,
    body,
    inputs: compileInputs(template, nodes, context),
    usesMemory: [...walkNodes(nodes)]
      .flatMap(referencesOf)
      .some(({ root, steps }) => root === "gateway" && steps[0] === "MEM"),
    sources,
    manifest: [...sources].map(([file, text]) => `${sha256(text)}  ${file}\n`).join(""),
  };
}

export function referencedFile(templateFile: string, relative: string): string {
  return posix.join(posix.dirname(templateFile), relative);
}
