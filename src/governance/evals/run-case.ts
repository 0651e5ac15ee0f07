import type { Answer } from "../../gateway/calls/event.js";
import type { InvokeRequest } from "../../gateway/pipeline/request.js";
import type { KnownValue } from "../../gateway/redaction/redaction.js";
import { GatewayError, messageOf } from "../../platform/errors.js";
import { stringifyJson, tryParseJson } from "../../platform/json.js";
import { ask, type TestContext } from "./ask.js";
import { loadAttachments } from "./attachments.js";
import type { TestCase } from "./cases.js";
import { type CheckContext, runCheck } from "./checks.js";
import { CHECK_KINDS } from "./test-file.js";
import { type CheckResult, sumCosts, type TestResult, worstOf } from "./test-run.js";

const STOPPED = { status: "not_run", message: "The run was stopped." } as const;
const DRY_RUN = "No provider has a key, so no model was asked. Set a key that config/models.yaml names.";

export async function runCase(context: TestContext, testCase: TestCase): Promise<TestResult> {
  const { test, task_key, config = null, variant = null } = testCase;
  const blank: TestResult = {
    test: test.name,
    file: test.file,
    task_key,
    config,
    variant,
    status: "error",
    message: null,
    checks: [],
    answer: null,
    call_id: null,
    model: null,
    cost_usd: 0,
    evaluator_cost_usd: 0,
    latency_ms: null,
  };
  if (context.signal?.aborted) return { ...blank, ...STOPPED };
  const request = await requestOf(context, testCase).catch(messageOf);
  if (typeof request === "string") return { ...blank, message: request };

  const { id, model, cost_usd, reply, hidden } = await ask(context, request);
  const called = { ...blank, call_id: id, model, cost_usd };
  if (reply instanceof GatewayError && context.signal?.aborted) return { ...called, ...STOPPED };
  if (reply instanceof GatewayError) return { ...called, message: `${reply.code}: ${reply.message}` };
  if (reply.status === "dry_run") return { ...called, status: "not_run", message: DRY_RUN };
  return { ...called, latency_ms: reply.latency_ms, ...(await checkAnswer(context, testCase, reply, hidden)) };
}

async function requestOf({ gateway, snapshot }: TestContext, { test, ...target }: TestCase): Promise<InvokeRequest> {
  const { variables: payload, style_tokens, history, pii, metadata } = test;
  const attachments = await loadAttachments(gateway.dir, test, snapshot.config.limits.max_body_bytes_with_attachments);
  return { ...target, payload, style_tokens, history, pii, metadata, attachments, tools: [], stream: false };
}

/** The checks read the real answer. Only its redacted form leaves here. */
async function checkAnswer(context: TestContext, { test, task_key }: TestCase, answer: Answer, hidden: KnownValue[]) {
  const checkContext: CheckContext = { context, test, answer, hidden, costs: [] };
  const isExpected = answer.status === test.expect_status;
  const found: CheckResult[] = [];
  for (const [index, check] of (isExpected ? test.checks : []).entries()) {
    const kind = CHECK_KINDS.find((name) => check[name] !== undefined) ?? "json_subset";
    const { line } = test.problemAt(["checks", index], "", "", "");
    found.push({ kind, line, ...(await runCheck(check, checkContext)) });
  }

  const { policy, config } = context.snapshot;
  const redaction = policy.redactor.begin({ taskKey: task_key, known: hidden, payload: test.variables });
  const keep = async (text: string | undefined) =>
    text !== undefined && config.calls.store_content ? await redaction.scrub(text) : undefined;
  const kept = (await keep(answer.text)) ?? null;
  const checks: CheckResult[] = [];
  for (const { message, reasoning, checks: details, ...check } of found) {
    const keptDetails = await keep(stringifyJson(details));
    checks.push({
      ...check,
      message: await redaction.scrub(message),
      reasoning: await keep(reasoning),
      checks: keptDetails && (tryParseJson(keptDetails) ?? keptDetails),
    });
  }

  const status = isExpected ? worstOf(checks.map((check) => check.status)) : "failed";
  const message = isExpected
    ? (checks.find((check) => check.status === status && status !== "passed")?.message ?? null)
    : `The answer's status is ${answer.status}, not ${test.expect_status}.`;
  return { status, message, checks, answer: kept, evaluator_cost_usd: sumCosts(checkContext.costs) };
}
