import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import type { Task } from "../../../gateway/prompts/template.js";
import type { Problem } from "../../../platform/config/problem.js";
import type { Folder } from "../change-folder.js";
import { createTask } from "../create-task.js";
import { identityOf } from "../task-identity.js";
import type { Conversion, ForeignPrompt } from "./conversion.js";
import { readPrimitive } from "./primitive.js";
import { readPromptingPress } from "./prompting-press.js";
import { readSourceData } from "./read-source.js";
import { readSufleur } from "./sufleur.js";
import { readTriform } from "./triform.js";

export interface Imported {
  format: string;
  task: Task;
  files: string[];
  /** What was not carried over, or behaves differently here. */
  notes: string[];
  warnings: Problem[];
}

/** Writes another tool's prompt as a task, or throws and writes nothing. `key` replaces the source's own name. */
export function importPrompt(folder: Folder, path: string, key?: string): Imported {
  const foreign = recognise(path);
  const { id, version } = identityOf(key ?? foreign.name, foreign.version);
  const { config, library } = folder.snapshot;
  const conversion: Conversion = {
    reservedNames: library.reservedNames,
    // A domain cannot contain an underscore, so this folder never collides with a domain's own partials.
    partialsFolder: `${id}_v${Number.parseInt(version, 10)}`,
    notes: new Set(),
    refusals: new Set(),
  };
  const converted = foreign.convert(conversion);
  if (conversion.refusals.size > 0) {
    const lines = [...conversion.refusals].map((refusal) => `  ${refusal}`).join("\n");
    throw new Error(
      `Nothing was written, because ${path} uses syntax that is not supported:\n${lines}\nRewrite that in the source, and import it again.`,
    );
  }

  // An active task that nobody has approved would stop the whole folder from being served.
  const status = config.governance.enforce ? "draft" : converted.frontMatter.status;
  if (converted.frontMatter.status !== status) conversion.notes.add("It is a draft, because approvals are enforced.");
  const partials = new Map(
    [...(converted.partials ?? [])].map(([name, text]) => [
      `prompts/partials/${conversion.partialsFolder}/${name}.md`,
      text,
    ]),
  );
  const frontMatter = { ...converted.frontMatter, status };
  const { task, warnings } = createTask(folder, { id, version, frontMatter, body: converted.body, partials });
  return {
    format: foreign.format,
    task,
    files: [task.file, ...partials.keys()],
    notes: [...conversion.notes],
    warnings,
  };
}

function recognise(path: string): ForeignPrompt {
  if (!existsSync(path)) throw new Error(`There is no file or folder ${path}.`);
  const foreign = statSync(path).isDirectory() ? recogniseFolder(path) : recogniseFile(path);
  if (foreign) return foreign;
  throw new Error(
    `${path} is in no format that can be imported. Give a Primitive TOML file, a Prompting Press YAML, JSON or TOML file, a Triform spec.yaml, or a Sufleur folder.`,
  );
}

function recogniseFolder(dir: string): ForeignPrompt | undefined {
  const spec = join(dir, "spec.yaml");
  return existsSync(spec) ? recogniseFile(spec) : readSufleur(dir, basename(resolve(dir)));
}

function recogniseFile(path: string): ForeignPrompt | undefined {
  if (!/\.(toml|ya?ml|json)$/i.test(path)) return undefined;
  const data = readSourceData(path);
  const { name } = parse(path);
  const nameByPath = name === "spec" ? basename(dirname(resolve(path))) : name;
  return readPrimitive(data) ?? readTriform(data, nameByPath) ?? readPromptingPress(data);
}
