import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { isObject, type JsonObject } from "../../../platform/json.js";
import { type Conversion, type Converted, type ForeignPrompt, nativeNames, systemMessage } from "./conversion.js";
import { convertMustache } from "./mustache-text.js";
import { readSourceData, readSourceText } from "./read-source.js";

/** `sufleur version dump` puts the templates under files/. */
const TEMPLATE_FOLDERS = ["files", "", "files/partials", "partials"];
const TEMPLATE = /^([^.]+|.+(?=\.(mustache|md|txt)$))(\.(mustache|md|txt))?$/;

export function readSufleur(dir: string, name: string): ForeignPrompt | undefined {
  const paths = TEMPLATE_FOLDERS.flatMap((folder) => filesIn(dir, folder));
  const templates = new Map<string, string>();
  for (const path of paths) {
    const stem = TEMPLATE.exec(path.replace(/^files\//, ""))?.[1];
    if (stem && !templates.has(stem)) templates.set(stem, path);
  }
  const others = paths.filter((path) => path.endsWith(".mustache") && path !== templates.get("systemPrompt"));
  const isSufleur = templates.has("userPrompt") || templates.has("systemPrompt") || others.length > 0;
  if (!isSufleur) return undefined;
  if (!templates.has("userPrompt") && others.length > 1) {
    throw new Error(`${dir} has no userPrompt. Give that name to the one of ${others.join(", ")} that is the prompt.`);
  }
  const entry = templates.get("userPrompt") ?? (templates.has("systemPrompt") ? undefined : others[0]);
  return { format: "Sufleur", name, convert: (conversion) => convert({ dir, paths, templates, entry }, conversion) };
}

interface SourceFolder {
  dir: string;
  paths: readonly string[];
  /** Paths by the name that a tag would use. */
  templates: ReadonlyMap<string, string>;
  entry: string | undefined;
}

function convert({ dir, paths, templates, entry }: SourceFolder, conversion: Conversion): Converted {
  const used = new Set<string>();
  const partials = new Map<string, string>();
  const stems = [...templates.keys()];
  const names = nativeNames({ ...conversion, notes: new Set() }, "partial", stems);

  const convertFile = (path: string, isPartial = false): string => {
    used.add(path);
    return convertMustache({ label: path, text: readSourceText(join(dir, path)), isPartial, findPartial }, conversion);
  };
  const findPartial = (written: string): string | undefined => {
    const stem = [written, `partials/${written}`].find((candidate) => templates.has(candidate)) ?? "";
    const path = templates.get(stem);
    const name = names[stems.indexOf(stem)];
    if (!path || !name) return undefined;
    if (!partials.has(name)) {
      // Registered before it is converted, so that a cycle stops here and the loader reports it.
      partials.set(name, "");
      const text = convertFile(path, true);
      // A file that opens with --- would be read as having front matter.
      partials.set(name, text.startsWith("---") ? `---\n---\n${text}` : text);
    }
    return `${conversion.partialsFolder}/${name}`;
  };
  const readObject = (pattern: RegExp): JsonObject | undefined => {
    const path = paths.find((candidate) => pattern.test(candidate));
    if (!path) return undefined;
    used.add(path);
    const data = readSourceData(join(dir, path));
    if (!isObject(data)) throw new Error(`${path} must hold an object.`);
    return Object.keys(data).length > 0 ? data : undefined;
  };

  const system = templates.get("systemPrompt");
  const frontMatter = {
    metadata: readObject(/^metadata\.(ya?ml|json)$/),
    output_schema: readObject(/^(files\/)?output[-_.]?schema(\.json)?$/i),
    messages: systemMessage(system && convertFile(system)),
  };
  const body = entry ? convertFile(entry) : "";
  if (frontMatter.metadata) conversion.notes.add("The metadata is stored, but sets no model or parameter.");
  for (const path of paths) if (!used.has(path)) conversion.notes.add(`${path} is not part of the prompt.`);
  return { frontMatter, body, partials };
}

function filesIn(dir: string, folder: string): string[] {
  if (!existsSync(join(dir, folder, "/"))) return [];
  return readdirSync(join(dir, folder), { withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && !entry.name.startsWith("."))
    .map(({ name }) => (folder ? `${folder}/${name}` : name))
    .sort();
}
