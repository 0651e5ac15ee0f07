import { z } from "zod";
import { taskPatternSchema } from "./task-pattern.js";

export const POLICY_FILE = "config/policy.yaml";

const typeName = z.string().regex(/^[A-Z]+(_[A-Z]+)*$/, "expected a type in capitals, such as PERSON or CLIENT_REF");
const wording = z.string().trim().min(1).max(200);
const pattern = z.string().min(1).max(1000);

const actions = z.record(typeName, z.enum(["tokenize", "mask", "block", "allow"]));

const customPattern = z.strictObject({
  type: typeName.describe("A built-in type or a new one, which names the token: [CLIENT_REF_1]."),
  pattern: pattern.describe("A JavaScript regular expression. One that can backtrack badly is refused."),
  ignore_case: z.boolean().default(false).describe("Match in any letter case."),
});

const pii = z.strictObject({
  actions: actions.default({}).describe("What happens to each type. One that is not listed is tokenized."),
  tasks: z
    .record(taskPatternSchema, actions)
    .default({})
    .describe("Actions by task pattern. For each type, the most specific pattern that lists it wins."),
  allow: z.array(wording).default([]).describe("Terms that are never personal data, in any letter case."),
  patterns: z.array(customPattern).default([]).describe("Your own identifiers."),
  directory: z
    .string()
    .regex(
      /^[^/\\]+\.(csv|tsv|txt|xlsx|json|jsonl|ndjson)$/i,
      "expected the name of a .csv, .tsv, .txt, .xlsx, .json, .jsonl or .ndjson file in config/",
    )
    .optional()
    .describe("A file under config/ that lists people who are always redacted."),
});

const bannedTerm = z.strictObject({
  term: wording.describe("Matched as whole words in any letter case. A hyphen and a space are alike."),
  prefer: wording.default("more respectful wording").describe("The better wording."),
  enabled: z.boolean().default(true).describe("False drops a built-in term."),
});

const rule = z.strictObject({
  id: z
    .string()
    .regex(/^[a-z][a-z0-9_-]*$/, "expected an id in lower case, such as no_dosage_advice")
    .describe("Named in errors and in the call log. A built-in rule's id changes only the keys that you give."),
  reason: z
    .string()
    .trim()
    .min(1)
    .max(500)
    .optional()
    .describe("Told to the caller. A new rule needs one, unless it has a judge."),
  action: z
    .enum(["block", "flag"])
    .optional()
    .describe("Refuse the call, or note it in the log. A new rule needs one."),
  on: z.enum(["input", "output", "both"]).optional().describe("What the rule reads. For a new rule, both by default."),
  tasks: z.array(taskPatternSchema).min(1).optional().describe("The tasks that it covers. All by default."),
  phrases: z.array(wording).min(1).optional().describe("Matched as whole words in any letter case."),
  pattern: pattern.optional().describe("A JavaScript regular expression, matched in any letter case."),
  judge: z
    .string()
    .min(1)
    .max(200)
    .optional()
    .describe("The key of a task that reads the redacted text and gives a verdict, such as safety.check.v1."),
  enabled: z.boolean().default(true).describe("False switches the rule off."),
});

export const policyConfigSchema = z.strictObject({
  pii: pii.prefault({}).describe("How personal data is treated."),
  banned_terms: z.array(bannedTerm).default([]).describe("Wording to avoid, added to the built-in list."),
  rules: z.array(rule).default([]).describe("Directive rules, added to the built-in ones."),
});

export type PolicyConfig = z.output<typeof policyConfigSchema>;
