import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { decodeText } from "./decode-text.js";
import { collectProblems, LoadError } from "./problem.js";
import { taskPatternSchema } from "./task-pattern.js";
import { parseYamlFile } from "./yaml-file.js";

export const GATEWAY_FILE = "config/gateway.yaml";
export const ROLES = ["module", "operator", "author", "tech_lead", "clinical_lead", "admin"] as const;
export type Role = (typeof ROLES)[number];
export const LEADS = ["tech_lead", "clinical_lead"] as const;
export type Lead = (typeof LEADS)[number];

const MEGABYTE = 1024 * 1024;
const count = z.int().positive();

const budgetSchema = z.strictObject({ usd: z.number().nonnegative(), per: z.enum(["day", "month"]) });

export const keySchema = z.strictObject({
  name: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]{0,63}$/, "expected up to 64 letters, digits, dots, dashes and underscores")
    .describe("The caller, and the module of its calls. Keys that share a name belong to one caller."),
  sha256: z
    .string()
    .regex(/^[0-9a-fA-F]{64}$/, "expected the key's SHA-256 as 64 hex digits")
    .toLowerCase(),
  roles: z.array(z.enum(ROLES)).min(1).default(["module"]),
  tasks: z
    .array(taskPatternSchema)
    .default(["*"])
    .describe("The tasks that the caller may use. The limit applies to every role."),
  rate_limit: z.strictObject({ per_minute: count }).optional(),
  budget: budgetSchema.optional(),
});

export const gatewayConfigSchema = z.strictObject({
  timezone: z
    .string()
    .refine(isTimeZone, 'expected an IANA zone such as "Australia/Sydney"')
    .default("UTC")
    .describe("The zone of {{SYS}}, and of the days and months of budgets and usage."),
  keys: z
    .array(keySchema)
    .nullish()
    .transform((keys) => keys ?? []),
  governance: z
    .strictObject({
      enforce: z.boolean().default(false).describe("Serve only wording that is approved and matches the lock."),
      situation_approvals: z
        .array(z.enum(LEADS))
        .default([...LEADS])
        .describe("Whose approval a situation template needs."),
    })
    .prefault({}),
  calls: z
    .strictObject({
      store_content: z.boolean().default(true).describe("Keep each call's redacted prompt and answer in the log."),
      retention_days: count.max(36_500).optional().describe("Delete older events. Without it they are kept."),
    })
    .prefault({}),
  limits: z
    .strictObject({
      max_in_flight: count.default(4096).describe("Calls that one gateway runs at once. More are refused with 503."),
      max_body_bytes: count.default(4 * MEGABYTE),
      max_body_bytes_with_attachments: count.default(20 * MEGABYTE),
      max_body_bytes_in_flight: count
        .default(128 * MEGABYTE)
        .describe("Bytes of request bodies that one gateway holds at once. More are refused with 503."),
    })
    .prefault({}),
  task_budgets: z
    .record(taskPatternSchema, budgetSchema)
    .default({})
    .describe("One budget for each pattern, shared by every task and key that it matches."),
  jobs: z
    .strictObject({
      concurrency: count.default(8).describe("Jobs that one worker runs at once."),
      attempts: count.max(20).default(3),
      ttl_seconds: count
        .max(30 * 86_400)
        .default(86_400)
        .describe("How long payloads, results and idempotency keys are kept."),
    })
    .prefault({}),
  webhooks: z
    .array(
      z.strictObject({
        url: z
          .url({ protocol: /^https?$/, abort: true })
          .refine((url) => !(new URL(url).username || new URL(url).password), "expected no user or password in it"),
        secret_env: z.string().min(1).describe("The environment variable that holds the signing secret."),
        events: z.array(z.enum(["LLM_CALL", "BUDGET", "RELOAD"])).default(["LLM_CALL", "BUDGET", "RELOAD"]),
      }),
    )
    .refine((webhooks) => new Set(webhooks.map(({ url }) => url)).size === webhooks.length, "expected each url once")
    .default([]),
});

export type GatewayConfig = z.output<typeof gatewayConfigSchema>;
export type KeyConfig = z.output<typeof keySchema>;
export type Webhook = GatewayConfig["webhooks"][number];
export type Budget = z.output<typeof budgetSchema>;

/** One budget, in its present day or month. */
export interface BudgetScope extends Budget {
  kind: "key" | "task";
  /** The key's name or the task pattern. */
  name: string;
  /** `key:rostering` */
  id: string;
  firstDay: string;
  /** The first day of the next period. */
  resetDay: string;
}

export function parseGatewayConfig(text = ""): GatewayConfig {
  const { value, problemAt } = parseYamlFile(GATEWAY_FILE, text, gatewayConfigSchema);
  const hashes = value.keys.map((key) => key.sha256);
  const repeat = hashes.findIndex((hash, index) => hashes.indexOf(hash) !== index);
  if (repeat === -1) return value;
  const remedy = "Give each entry a key of its own with `tiergate keys create`.";
  throw new LoadError([problemAt(["keys", repeat, "sha256"], "schema", "This key is listed twice.", remedy)]);
}

/** Gives the empty text for a folder that has no such file. */
export function readGatewayFile(dir: string): string {
  const path = join(dir, GATEWAY_FILE);
  return existsSync(path) ? decodeText(readFileSync(path), GATEWAY_FILE) : "";
}

/** The unchecked entries of `keys`, from a file that may be invalid elsewhere. Undefined if they cannot be read. */
export function readKeyEntries(text: string): unknown[] | undefined {
  if (text.trim() === "") return undefined;
  const schema = z.union([z.looseObject({ keys: z.array(z.unknown()).nullable() }), gatewayConfigSchema]);
  return collectProblems([], () => parseYamlFile(GATEWAY_FILE, text, schema).value.keys ?? []);
}

export function isLead(role: Role): role is Lead {
  return LEADS.some((lead) => lead === role);
}

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}
