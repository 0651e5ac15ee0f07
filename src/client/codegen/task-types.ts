import type { TaskDetail } from "../../gateway/prompts/describe.js";
import { docComment, typeOfSchema, union } from "./schema-type.js";

export const HEADER = "// Written by `tiergate generate`. Edit the templates and run it again.\n";

/** The source of a module with `Tasks`, for `createClient<Tasks>()`, and `parseOutput`. `tasks` are by their keys. */
export function writeTaskTypes(tasks: ReadonlyMap<string, TaskDetail>): string {
  const declarations = new Map<string, string>();
  const names = new Map<string, string>();
  const entries: string[] = [];
  const parsers: string[] = [];

  for (const [key, task] of [...tasks].sort(([a], [b]) => (a < b ? -1 : 1))) {
    // A key and its pinned form are one version, and share their types.
    const version = `${task.id} ${task.version}`;
    const name = names.get(version) ?? unusedName(key, declarations);
    names.set(version, name);
    const output = task.output_schema ? typeOfSchema(task.output_schema, false) : "unknown";
    declarations.set(
      name,
      `export type ${name}Payload = ${typeOfSchema(task.input_schema, true)};\n\nexport type ${name}Output = ${output};\n`,
    );
    const literals = (list: readonly { name: string }[]) => union(list.map((item) => JSON.stringify(item.name)));
    const types = `payload: ${name}Payload; output: ${name}Output; variant: ${literals(task.variants)}; config: ${literals(task.configs)}`;
    entries.push(`${docComment(task.description, "  ")}  ${JSON.stringify(key)}: { ${types} };\n`);
    if (task.output_schema)
      parsers.push(`  ${JSON.stringify(key)}: outputParser<${name}Output>(${JSON.stringify(task.output_schema)}),\n`);
  }

  return [
    parsers.length > 0 ? `${HEADER}import { outputParser } from "tiergate/output";\n` : HEADER,
    ...declarations.values(),
    `export interface Tasks {\n${entries.join("")}}\n`,
    `export const parseOutput = {\n${parsers.join("")}};\n`,
  ].join("\n");
}

function unusedName(key: string, taken: ReadonlyMap<string, string>): string {
  let name = key.replace(/(\d)\.(\d+)$/, "$1Minor$2").replace(/(?:^|[._])(.)/g, (_, first) => first.toUpperCase());
  while (taken.has(name)) name += "_";
  return name;
}
