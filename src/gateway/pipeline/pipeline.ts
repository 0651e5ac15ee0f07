import { authorize } from "../auth/authorize.js";
import type { Answer } from "../calls/event.js";
import type { Call, Runtime } from "./call.js";
import { answerOffline, type PreviewResult, toPreview } from "./preview.js";
import { admit } from "./steps/admit.js";
import { askModels, reserveBudget } from "./steps/ask-models.js";
import { assemble, checkPayload } from "./steps/assemble.js";
import { throughCache } from "./steps/cache.js";
import { checkInput, markUntrusted } from "./steps/check-input.js";
import { checkOutput } from "./steps/check-output.js";
import { judgeInput, judgeOutput } from "./steps/judge.js";
import { findTask, planCall } from "./steps/plan.js";
import { recall } from "./steps/recall.js";
import { redact, redactForLog } from "./steps/redact.js";
import { restore } from "./steps/restore.js";
import { routeCall } from "./steps/route.js";

/**
 * The way of every call: plain, streamed, previewed, queued or made by a prompt test. A step returns its result, or
 * throws to refuse the call; its usual codes are beside it. Either way, the call's one event is built from `done`.
 */
export function runCall(call: Call, action: "call", runtime: Runtime): Promise<Answer>;
export function runCall(call: Call, action: "preview", runtime: Runtime): Promise<PreviewResult>;
export async function runCall(call: Call, action: "call" | "preview", runtime: Runtime) {
  const { done, spending, record, recordFailure } = runtime.recorder.begin(call, action, call.request.task_key);
  try {
    authorize(call.caller, action); // FORBIDDEN
    done.slot = await admit(call, action, runtime); // RATE_LIMITED, UNAVAILABLE
    done.task = findTask(call); // PROMPT_NOT_FOUND
    done.plan = planCall(call, done.task, runtime); // FORBIDDEN, PROMPT_NOT_ACTIVE, INVALID_REQUEST
    const checked = checkPayload(call, done.plan); // PROMPT_VARIABLE_MISSING or _INVALID, STYLE_TOKEN_UNKNOWN
    // Recall may ask a vendor for an embedding. It redacts that request itself.
    const recalled = await recall(call, checked, spending, runtime); // BUDGET_EXCEEDED
    const assembled = assemble(call, recalled);
    // Personal data becomes tokens here, by ../redaction/. A vendor can be sent nothing but the result.
    done.redacted = await redact(call, assembled); // DIRECTIVE_VIOLATION
    done.input = await checkInput(call, done.redacted); // DIRECTIVE_VIOLATION
    done.redacted = await markUntrusted(call, done.redacted, done.input);
    if (action === "preview") return toPreview(done.redacted, await record());
    if (call.snapshot.matrix.offline) return await answerOffline(call, done.redacted, done, record);

    const routed = await routeCall(call, done.redacted, spending); // FORBIDDEN, if budgeted and no model has a price
    done.inputJudgements = await judgeInput(routed, runtime); // DIRECTIVE_VIOLATION
    done.reply = await throughCache(routed, runtime, async () => {
      await reserveBudget(routed); // BUDGET_EXCEEDED, UNAVAILABLE
      // Each vendor's protocol is an adapter in ../providers/. Models and their routes are in config/models.yaml.
      const reply = await askModels(routed, runtime); // PROVIDER_ERROR, PROVIDER_TIMEOUT, UNAVAILABLE, OUTPUT_INVALID
      return judgeOutput(routed, reply, runtime); // DIRECTIVE_VIOLATION
    });
    done.outcome = checkOutput(routed, done.reply); // DIRECTIVE_VIOLATION
    done.content = await redactForLog(routed, done.reply);
    const event = await record(); // UNAVAILABLE: no answer is given without its event
    return await restore(routed, done.reply, event);
  } catch (fault) {
    throw await recordFailure(fault);
  }
}
