import { GatewayError } from "../../../platform/errors.js";
import { tryParseJson } from "../../../platform/json.js";
import type { Judgement } from "../../calls/event.js";
import { suppliedText } from "../../policy/input-check.js";
import { judgePayload, verdictSchema } from "../../policy/judges.js";
import { type Rule, type Side, violation } from "../../policy/rules.js";
import type { Call, Services } from "../call.js";
import { invokeRequestSchema } from "../request.js";
import { askModels, type Reply, reserveBudget } from "./ask-models.js";
import { assemble, checkPayload } from "./assemble.js";
import { assertTiersIntact } from "./check-input.js";
import { assertNotBlocked } from "./check-output.js";
import { findTask, planCall } from "./plan.js";
import { redact } from "./redact.js";
import { type RoutedCall, routeCall } from "./route.js";

type JudgedRule = Rule & { judge: string };

/** Carries the verdicts so far to the event, so that an operator can see why the call was blocked. */
export class JudgeBlockError extends GatewayError {
  constructor(
    { code, message, details }: GatewayError,
    readonly judgements: readonly Judgement[],
  ) {
    super(code, message, { ...details, judgement: judgements.at(-1) });
  }
}

/** Asks the judges of the input rules about what the caller supplied. Throws on a block rule. */
export function judgeInput(routed: RoutedCall, services: Services): Promise<Judgement[]> {
  return askJudges("input", () => suppliedText(routed.redacted.prompt), routed, services);
}

/** Adds the verdicts of the output rules' judges to a reply. Throws on a block rule. */
export async function judgeOutput(routed: RoutedCall, reply: Reply, services: Services): Promise<Reply> {
  if (judgedRules("output", routed).length === 0) return reply;
  assertNotBlocked(routed, reply.completion);
  const { text, toolCalls } = reply.completion;
  const answer = () => [text, ...toolCalls.map((toolCall) => `${toolCall.name} ${toolCall.arguments}`)].join("\n");
  const judgements = await askJudges("output", answer, routed, services);
  return judgements.length > 0 ? { ...reply, judgements } : reply;
}

/** An answer is cached with its verdicts, so it must not outlive the rules or the judges' wording that gave them. */
export function outputJudgesKey(routed: RoutedCall): unknown[] {
  const { byKey } = routed.call.snapshot.library;
  return judgedRules("output", routed).map(({ id, action, judge }) => [
    id,
    action,
    byKey.get(judge)?.wordings.map(({ manifest }) => manifest),
  ]);
}

/** The rules whose judges read this side of the call. No task judges itself. */
function judgedRules(side: Side, { call: { snapshot }, redacted }: RoutedCall): JudgedRule[] {
  const { task } = redacted.assembled.plan;
  return snapshot.policy
    .rulesFor(side, task.pinnedKey)
    .filter((rule): rule is JudgedRule => rule.judge !== undefined && snapshot.library.byKey.get(rule.judge) !== task);
}

export function flagsOf(judgements: readonly Judgement[]): string[] {
  return judgements.flatMap(({ rule, verdict }) => ({ pass: [], fail: rule, error: `${rule}.judge_failed` })[verdict]);
}

async function askJudges(side: Side, read: () => string, routed: RoutedCall, services: Services): Promise<Judgement[]> {
  const rules = judgedRules(side, routed);
  const text = rules.length > 0 ? read().trim() : "";
  const judgements: Judgement[] = [];
  if (text === "") return judgements;
  for (const rule of rules) {
    const asked = { rule: rule.id, on: side, task: rule.judge };
    const judgement: Judgement = await askJudge(rule, side, text, routed, services).then(
      (verdict) => ({ ...asked, ...verdict }),
      (fault) => {
        if (!(fault instanceof GatewayError) || routed.call.signal?.aborted) throw fault;
        // This one tells the caller when to try again, and stops the call just as well.
        if (fault.code === "BUDGET_EXCEEDED" && rule.action === "block") throw fault;
        return { ...asked, verdict: "error", reason: `${fault.code}: ${fault.message}` };
      },
    );
    judgements.push(judgement);
    if (rule.action === "block" && judgement.verdict !== "pass") {
      throw new JudgeBlockError(
        judgement.verdict === "fail" ? violation(rule, side) : noVerdict(rule, side),
        judgements,
      );
    }
  }
  return judgements;
}

/**
 * Takes the judge's task through the steps that make a prompt and ask a model, and through no rule, so a judge is never
 * judged. It spends from the judged call's budgets, and its requests are among that call's attempts.
 */
async function askJudge(rule: JudgedRule, side: Side, text: string, judged: RoutedCall, services: Services) {
  const { id, caller, snapshot, signal } = judged.call;
  const { plan, scope } = judged.redacted.assembled;
  const request = invokeRequestSchema.parse({ task_key: rule.judge, payload: judgePayload(text, side) });
  // The policy chose this task, so the caller needs no right to it.
  const call: Call = { id, caller: { ...caller, tasks: ["*"] }, snapshot, signal, request };
  const filled = checkPayload(call, { ...planCall(call, findTask(call), services), budgets: plan.budgets });
  // The text is redacted again, because a model can write personal data and the judged task may have allowed some.
  const assembled = assemble(call, { ...filled, scope: { ...scope, taskKey: filled.scope.taskKey } });
  const redacted = await redact(call, assembled, snapshot.policy.maskingRedactor);
  assertTiersIntact(redacted.prompt, assembled.tiers.system);

  const routed = await routeCall(call, redacted, judged.spending);
  await reserveBudget(routed);
  const { verdict } = await askModels(routed, services, "judge");
  const { data } = verdictSchema.safeParse(verdict.status === "ok" && tryParseJson(verdict.json ?? ""));
  if (!data) throw new GatewayError("OUTPUT_INVALID", `The judge gave no verdict. Its status was ${verdict.status}.`);
  return { verdict: data.verdict, reason: await redacted.redaction.scrub(data.reason) };
}

function noVerdict({ id, judge }: JudgedRule, side: Side): GatewayError {
  const what = side === "input" ? "request" : "model's answer";
  const message = `The rule "${id}" blocked the ${what}, because its judge ${judge} gave no verdict. Try again, or tell the gateway's operator.`;
  return new GatewayError("DIRECTIVE_VIOLATION", message, { rule: id });
}
