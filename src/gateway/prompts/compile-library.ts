import type { z } from "zod";
import { collectProblems, LoadError, type Problem } from "../../platform/config/problem.js";
import { flatMapSteps, runAtOnce, type Steps } from "../../platform/threads/slices.js";
import { compileTask } from "./compile-task.js";
import { type CompileContext, compileWording, referencedFile } from "./compile-wording.js";
import {
  type CommonFrontMatter,
  type SituationFrontMatter,
  situationFrontMatterSchema,
  systemFrontMatterSchema,
  type WelfareFrontMatter,
  welfareFrontMatterSchema,
} from "./front-matter.js";
import { createSchemaCompiler } from "./json-schema.js";
import { GATEWAY_NAMES } from "./language/expression.js";
import { createLibrary, type Library } from "./library.js";
import { identify, type SystemTemplate, type Task, type WelfareTemplate } from "./template.js";
import { parseTemplateFile, type TemplateFile } from "./template-file.js";

type Files = ReadonlyMap<string, string>;

/** Compiles every template, or throws a LoadError with every fault. */
export function compileLibrary(files: Files, piiTypes: ReadonlySet<string>): Library {
  return runAtOnce(librarySteps(files, piiTypes, []));
}

/**
 * The same, a template at a time. `unchanged` holds tasks of an earlier load that would compile to the same thing,
 * which keeps a reload quick however many tasks there are.
 */
export function* librarySteps(files: Files, piiTypes: ReadonlySet<string>, unchanged: readonly Task[]): Steps<Library> {
  const unparsed: Problem[] = [];
  const kept = new Set(unchanged.map((task) => task.file));
  const parseFolder = <Schema extends z.ZodType>(folder: string, schema: Schema) =>
    flatMapSteps(
      [...files].filter(
        ([file]) => file.startsWith(`prompts/${folder}/`) && /(?<!\/readme)\.md$/i.test(file) && !kept.has(file),
      ),
      ([file, text]) => collectProblems(unparsed, () => parseTemplateFile(file, text, schema)) ?? [],
    );
  const system = yield* parseFolder("system", systemFrontMatterSchema);
  const welfare = yield* parseFolder("welfare", welfareFrontMatterSchema);
  const situation = yield* parseFolder("situation", situationFrontMatterSchema);

  // A file that a variant or a message names is wording, not a template that lacks its front matter.
  const referenced = new Set([
    ...situation.flatMap(({ file, value }) => referencedFiles(file, value)),
    ...unchanged.flatMap(({ file, frontMatter }) => referencedFiles(file, frontMatter)),
  ]);
  const problems = unparsed.filter(({ file }) => !referenced.has(file));

  const styleTokens = new Set(welfare.flatMap(({ value }) => (value.status === "active" && value.style_token) || []));
  const reservedNames = new Set([...GATEWAY_NAMES, ...styleTokens]);
  const context = { files, piiTypes, styleTokens, reservedNames, compileSchema: createSchemaCompiler() };
  const compileAll = <File, Compiled>(parsed: File[], compile: (file: File, context: CompileContext) => Compiled) =>
    flatMapSteps(parsed, (file) => collectProblems(problems, () => compile(file, context)) ?? []);
  const templates = [
    ...(yield* compileAll(system, compileSystem)),
    ...(yield* compileAll(situation, compileTask)),
    ...unchanged,
    ...(yield* compileAll(welfare, compileWelfare)),
  ];
  if (problems.length > 0) throw new LoadError(problems);
  return createLibrary(templates, reservedNames);
}

function referencedFiles(file: string, { variants, messages }: SituationFrontMatter): string[] {
  const variantMessages = Object.values(variants).flatMap((variant) => Object.values(variant.messages ?? {}));
  return [...Object.values(variants), ...Object.values(messages), ...variantMessages].flatMap((wording) =>
    wording.file ? referencedFile(file, wording.file) : [],
  );
}

function compileSystem(file: TemplateFile<CommonFrontMatter>, context: CompileContext): SystemTemplate {
  const wording = compileWording(file, {}, context);
  if (file.value.status === "active" && wording.body.length === 0) {
    throw new LoadError([file.problemAt([], "schema", "This System template has no text.", "Write its directives.")]);
  }
  return { ...identify(file), tier: "system", wording, wordings: [wording] };
}

function compileWelfare(file: TemplateFile<WelfareFrontMatter>, context: CompileContext): WelfareTemplate {
  const general = compileWording(file, {}, context);
  const paths = general.sources.size > 1 ? [...context.files.keys()] : [];
  const domains = new Set(paths.flatMap((path) => /^prompts\/partials\/([^/]+)\//.exec(path)?.[1] ?? []));
  const byDomain = new Map(
    [...domains]
      .map((domain) => [domain, compileWording(file, { domain }, context)] as const)
      .filter(([, wording]) => wording.manifest !== general.manifest),
  );
  const wordingFor = (domain: string) => byDomain.get(domain) ?? general;
  return { ...identify(file), tier: "welfare", wordingFor, wordings: [general, ...byDomain.values()] };
}
