import { LoadError, type Problem } from "../../platform/config/problem.js";
import { messageOf } from "../../platform/errors.js";
import type { Message } from "../redaction/draft-prompt.js";
import { type CompileContext, compileWording, type Declared } from "./compile-wording.js";
import { DEFAULT_VARIANT, type SituationFrontMatter } from "./front-matter.js";
import { compileOutputContract } from "./output-contract.js";
import { identify, type Task } from "./template.js";
import type { TemplateFile } from "./template-file.js";

type TaskFile = TemplateFile<SituationFrontMatter>;

export function compileTask(file: TaskFile, context: CompileContext): Task {
  const problems = crossCheck(file);
  if (problems.length > 0) throw new LoadError(problems);

  const { value } = file;
  const identity = identify(file);
  const name = value.id.replace("_", ".");
  const domain = name.slice(0, name.indexOf("."));
  const outputSchema = value.output_schema && JSON.stringify(value.output_schema, null, 2);
  const compile = (body?: Declared, messages = { path: ["messages"], byName: value.messages }) =>
    compileWording(file, { body, messages, domain, outputSchema, isSituation: true }, context);

  const main = { name: DEFAULT_VARIANT, weight: Math.max(0, 100 - totalWeight(value)), wording: compile() };
  const others = Object.entries(value.variants).map(([variant, { weight, metadata, messages, ...text }]) => {
    const path = ["variants", variant];
    const wording = compile({ ...text, path }, messages && { path: [...path, "messages"], byName: messages });
    return { name: variant, weight, metadata, wording };
  });
  return {
    ...identity,
    tier: "situation",
    domain,
    name,
    key: `${name}.v${identity.major}`,
    pinnedKey: `${name}.v${identity.version}`,
    variants: [main, ...others],
    wordings: [main, ...others].map((variant) => variant.wording),
    examples: value.examples.flatMap(({ input, output }) => [example("user", input), example("assistant", output)]),
    output: compileOutputSchema(file, context),
  };
}

/** Examples are often pasted from real notes, so they are redacted like any value. */
function example(role: "user" | "assistant", content: unknown): Message {
  const text = typeof content === "string" ? content : JSON.stringify(content);
  return { role, segments: [{ text, tier: "task", origin: "value" }] };
}

function totalWeight({ variants }: SituationFrontMatter): number {
  const total = Object.values(variants).reduce((sum, { weight }) => sum + weight, 0);
  return Math.round(total * 1e6) / 1e6;
}

function compileOutputSchema({ value, problemAt }: TaskFile, { compileSchema }: CompileContext) {
  try {
    return value.output_schema && compileOutputContract(value.output_schema, compileSchema);
  } catch (error) {
    const message = `output_schema is not a valid JSON Schema: ${messageOf(error)}.`;
    throw new LoadError([problemAt(["output_schema"], "schema", message, "Correct it.")]);
  }
}

function crossCheck({ value, problemAt }: TaskFile): Problem[] {
  const problems: Problem[] = [];
  const fault = (path: string[], message: string, remedy: string) =>
    problems.push(problemAt(path, "schema", message, remedy));
  if (!value.id.includes("_")) {
    fault(["id"], `The id "${value.id}" has no domain.`, `Write it as domain_verb, such as general_${value.id}.`);
  }
  if (totalWeight(value) > 100) {
    fault(["variants"], `The variants' weights add up to ${totalWeight(value)}%.`, "Keep them to 100 in all.");
  }
  if (value.output_schema && value.output_format === "text") {
    fault(["output_format"], "A task with an output_schema answers in JSON.", "Remove one of the two.");
  }
  if (value.default_config !== undefined && value.configs[value.default_config]?.status !== "active") {
    fault(["default_config"], `There is no active config "${value.default_config}".`, "Name one under configs.");
  }
  for (const [name, { variant = DEFAULT_VARIANT }] of Object.entries(value.configs)) {
    if (variant === DEFAULT_VARIANT || Object.hasOwn(value.variants, variant)) continue;
    fault(["configs", name, "variant"], `There is no variant "${variant}".`, "Name one under variants.");
  }
  return problems;
}
