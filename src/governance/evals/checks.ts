import { z } from "zod";
import type { Answer } from "../../gateway/calls/event.js";
import { invokeRequestSchema } from "../../gateway/pipeline/request.js";
import { withoutThinking } from "../../gateway/providers/thinking.js";
import type { KnownValue } from "../../gateway/redaction/redaction.js";
import { GatewayError, messageOf } from "../../platform/errors.js";
import { parseJsonAnswer } from "../../platform/find-json.js";
import { isObject } from "../../platform/json.js";
import { ask, type TestContext } from "./ask.js";
import { casesOf } from "./cases.js";
import { firstMismatch } from "./json-subset.js";
import { matchesPattern } from "./pattern.js";
import type { Check, PromptTest } from "./test-file.js";
import type { CheckResult } from "./test-run.js";

/** What the checks of one test share. Evaluators add to `hidden` and `costs`. */
export interface CheckContext {
  context: TestContext;
  test: PromptTest;
  answer: Answer;
  hidden: KnownValue[];
  costs: (number | null)[];
}

/** A check's result before redaction, so its text may hold real values. */
export type Finding = Omit<CheckResult, "kind" | "line">;

const verdictSchema = z.object({ passed: z.boolean(), reasoning: z.string(), checks: z.unknown().optional() });

/** A check that cannot be made is an error, which `not` never turns into a pass. */
export async function runCheck(check: Check, checkContext: CheckContext): Promise<Finding> {
  try {
    const { isMatch, ...finding } = await matchCheck(check, checkContext);
    return { status: isMatch === Boolean(check.not) ? "failed" : "passed", ...finding };
  } catch (error) {
    return { status: "error", message: messageOf(error) };
  }
}

async function matchCheck(
  check: Check,
  checkContext: CheckContext,
): Promise<Omit<Finding, "status"> & { isMatch: boolean }> {
  const { contains, pattern, evaluator, ignore_case = false } = check;
  const { text, output } = checkContext.answer;
  if (evaluator !== undefined) return evaluate(evaluator, check, checkContext);
  if (contains !== undefined) {
    const comparable = (words: string) => (ignore_case ? words.toLowerCase() : words).normalize();
    const isMatch = comparable(text).includes(comparable(contains));
    return { isMatch, message: `The answer ${isMatch ? "contains" : "does not contain"} "${contains}".` };
  }
  if (pattern !== undefined) {
    const isMatch = await matchesPattern(pattern, ignore_case, text);
    return { isMatch, message: `The answer ${isMatch ? "matches" : "does not match"} the pattern.` };
  }
  const json = output ?? parseJsonAnswer(withoutThinking(text, true));
  // An answer that is not JSON fails either way.
  if (json === undefined) return { isMatch: Boolean(check.not), message: "The answer is not JSON." };
  const mismatch = firstMismatch(check.json_subset, json);
  return { isMatch: !mismatch, message: mismatch ? `The JSON differs at ${mismatch}.` : "The JSON holds the subset." };
}

async function evaluate(key: string, check: Check, { context, test, answer, hidden, costs }: CheckContext) {
  const [judge] = casesOf(context.snapshot.library, { ...test, task: key, config: undefined, variant: undefined }, {});
  const request = invokeRequestSchema.parse({
    task_key: key,
    variant: judge?.variant,
    payload: { ...check.variables, output: answer.text, variables: test.variables },
  });
  const { reply, ...asked } = await ask(context, { ...request, pii: { known: [...hidden] } }, { json: true });
  costs.push(asked.cost_usd);
  hidden.push(...asked.hidden.filter(({ value }) => !hidden.some((known) => known.value === value)));
  if (reply instanceof GatewayError) throw new Error(`The evaluator ${key} failed. ${reply.message}`);
  if (reply.status !== "ok") throw new Error(`The evaluator ${key} gave no verdict: its status is ${reply.status}.`);

  const verdict = verdictSchema.safeParse(reply.output).data;
  if (!verdict) throw new Error(`The evaluator ${key} must answer {"passed": true or false, "reasoning": "…"}.`);
  const { passed, reasoning, checks } = verdict;
  if (passed && hasFailure(checks))
    throw new Error(`The evaluator ${key} passed the answer but failed one of its checks.`);
  return {
    isMatch: passed,
    message: `The evaluator ${key} ${passed ? "passed" : "failed"} the answer.`,
    reasoning,
    checks,
  };
}

function hasFailure(checks: unknown): boolean {
  const items = Array.isArray(checks) || isObject(checks) ? Object.values(checks) : [];
  return items.some((item) => isObject(item) && item.passed === false);
}
