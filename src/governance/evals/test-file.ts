import { posix } from "node:path";
import { z } from "zod";
import { invokeRequestSchema } from "../../gateway/pipeline/request.js";
import { TASK_KEY } from "../../gateway/prompts/library.js";
import { collectProblems, LoadError, type Problem } from "../../platform/config/problem.js";
import { parseYamlFile, type YamlFile } from "../../platform/config/yaml-file.js";
import { isObject, withDoubles } from "../../platform/json.js";
import { attachmentFault, TESTS_FOLDER } from "./attachments.js";
import { patternFault } from "./pattern.js";

export const CHECK_KINDS = ["contains", "pattern", "json_subset", "evaluator"] as const;
export type CheckKind = (typeof CHECK_KINDS)[number];

const taskKey = z.string().regex(TASK_KEY, "expected a task key, such as chat.general.v1");
const json = z.unknown().refine((value) => z.json().safeParse(withDoubles(value)).success, "expected a JSON value");
const variables = z.record(z.string(), json);
const text = z.string({ error: "expected text; put a number in quotes" }).min(1, "expected some text");
const isEmpty = (value: unknown) => (isObject(value) || Array.isArray(value)) && Object.keys(value).length === 0;

const checkSchema = z
  .strictObject({
    contains: text.optional(),
    pattern: text.optional().describe("A JavaScript regular expression."),
    json_subset: json.optional().describe("What the answer's JSON must hold. It may hold more."),
    evaluator: taskKey.optional().describe("A task that gets input.output and answers {passed, reasoning, checks}."),
    variables: variables.optional().describe("More of the evaluator's payload."),
    ignore_case: z.boolean().optional(),
    not: z.boolean().optional().describe("Passes when the answer does not match."),
  })
  .superRefine((check, context) => {
    const fault = (message: string, ...path: string[]) => context.addIssue({ code: "custom", message, path });
    if (CHECK_KINDS.filter((kind) => check[kind] !== undefined).length !== 1)
      fault(`expected exactly one of ${CHECK_KINDS.join(", ")}`);
    const unfit = check.pattern === undefined ? undefined : patternFault(check.pattern);
    if (unfit) fault(unfit, "pattern");
    if (check.json_subset === null || isEmpty(check.json_subset))
      fault("is empty, so it checks nothing", "json_subset");
    if (check.variables && !check.evaluator) fault("is only for an evaluator", "variables");
    for (const name of ["output", "variables"])
      if (check.variables && name in check.variables) fault("is filled by the test run", "variables", name);
    if (check.ignore_case && !check.contains && !check.pattern)
      fault("is only for contains and pattern", "ignore_case");
  });

const { style_tokens, history, pii, config, variant, metadata } = invokeRequestSchema.shape;
const NEEDS_A_CHECK = "expected a list of one or more, because a test with no checks proves nothing";

export const promptTestSchema = z.strictObject({
  task: taskKey,
  description: z.string().optional(),
  variables: variables.default({}).describe("The payload. Invent every person in it."),
  style_tokens,
  history,
  pii,
  config,
  variant,
  metadata,
  attachments: z.array(z.string()).max(20).default([]).describe("Images and PDFs in prompts/tests, from this file."),
  expect_status: z.enum(["ok", "needs_clarification", "refused"]).default("ok"),
  checks: z.array(checkSchema, { error: NEEDS_A_CHECK }).min(1, NEEDS_A_CHECK).max(100),
});

export type Check = z.output<typeof checkSchema>;

export interface PromptTest extends z.output<typeof promptTestSchema> {
  /** Its path under prompts/tests, less the extension. */
  name: string;
  file: string;
  problemAt: YamlFile<unknown>["problemAt"];
}

/** The test that a path holds, if it is a test's. */
export function testNameOf(file: string): string | undefined {
  const isTest = file.startsWith(`${TESTS_FOLDER}/`) && /\.ya?ml$/i.test(file);
  return isTest ? file.slice(TESTS_FOLDER.length + 1, -posix.extname(file).length) : undefined;
}

/** Throws a LoadError with every fault. */
export function parseTest(file: string, source: string): PromptTest {
  const { value, problemAt } = parseYamlFile(file, source, promptTestSchema, { exactIntegers: true });
  const problems = value.attachments.flatMap((path, index) => {
    const fault = attachmentFault(file, path);
    return fault ? problemAt(["attachments", index], "schema", fault, "`tiergate tests attach` copies a file in.") : [];
  });
  if (problems.length > 0) throw new LoadError(problems);
  return { name: testNameOf(file) ?? file, file, ...value, problemAt };
}

/** `files` maps paths in the gateway folder to their text. A file with a problem gives no test. */
export function readTests(files: ReadonlyMap<string, string>): { tests: PromptTest[]; problems: Problem[] } {
  const tests: PromptTest[] = [];
  const problems: Problem[] = [];
  const owners = new Map<string, string>();
  for (const [file, source] of files) {
    const name = testNameOf(file);
    if (name === undefined) continue;
    const owner = owners.get(name);
    owners.set(name, file);
    if (owner)
      problems.push({ file, line: 1, rule: "schema", message: `${owner} has this name too.`, remedy: "Rename one." });
    else collectProblems(problems, () => tests.push(parseTest(file, source)));
  }
  return { tests, problems };
}
