import { GatewayError } from "../../platform/errors.js";
import { sha256 } from "../../platform/sha256.js";
import type { Answer, CallEvent } from "../calls/event.js";
import { messageInputSchema } from "../prompts/describe.js";
import { fillMessage } from "../prompts/fill.js";
import type { NamedMessage } from "../prompts/template.js";
import type { DraftPrompt } from "../redaction/draft-prompt.js";
import type { RedactedPrompt, Redaction } from "../redaction/redaction.js";
import type { Call, Runtime } from "./call.js";
import type { Preview } from "./request.js";
import { admit } from "./steps/admit.js";
import { fillRequest, redactionScope } from "./steps/assemble.js";
import { findTask, type Plan, planCall } from "./steps/plan.js";
import { searchMemory } from "./steps/recall.js";
import type { Recording, StepResults } from "./steps/record.js";
import { hashPrompt, plainMessages, type RedactedCall, redactorFor } from "./steps/redact.js";
import { toAnswer } from "./steps/restore.js";

export interface PreviewResult {
  preview: Preview;
  /** The same messages with their tiers marked. */
  prompt: RedactedPrompt;
  redaction: Pick<Redaction, "explain">;
}

export function toPreview(redacted: RedactedCall, { flags }: CallEvent): PreviewResult {
  const { assembled, prompt, redaction, templateHash, renderHash, counts } = redacted;
  const hashes = { template_hash: templateHash, render_hash: renderHash };
  return { prompt, redaction, preview: { ...heading(assembled.plan, prompt), ...hashes, redactions: counts, flags } };
}

/** With no provider to ask, a call's answer is the prompt as a vendor would have had it. */
export async function answerOffline(
  call: Call,
  redacted: RedactedCall,
  done: StepResults,
  record: Recording["record"],
): Promise<Answer> {
  const text = redacted.prompt.messages.map(({ role, content }) => `--- ${role} ---\n${content}`).join("\n\n");
  const content = { text, output: null, tool_calls: [] };
  done.outcome = { status: "dry_run", provider: "offline", model: null, finish_reason: null, flags: [] };
  done.content = call.snapshot.config.calls.store_content ? content : undefined;
  const event = await record();
  await call.onText?.(text);
  return toAnswer(redacted, event, { status: "dry_run", provider: "offline", ...content });
}

/** Renders one named message by itself. It has no System tier or footer, so it is for reading and is never sent. */
export async function previewMessage(call: Call, name: string, runtime: Runtime): Promise<PreviewResult> {
  const { done, spending, record, recordFailure } = runtime.recorder.begin(call, "preview", call.request.task_key);
  try {
    done.slot = await admit(call, "preview", runtime);
    done.task = findTask(call);
    const plan = planCall(call, done.task, runtime);
    done.plan = plan;
    const { wording } = plan.variant;
    const message = findMessage(plan, name);
    const given = redactionScope(call.request, plan);
    const { MEM, scope, recalled } = wording.usesMemory
      ? await searchMemory({ call, plan, draft: draftOf(call, plan, message, ""), scope: given }, spending, runtime)
      : { MEM: "", scope: given };
    const redaction = redactorFor(call, { recalled }).begin(scope);
    const whole = await redaction.prompt(draftOf(call, plan, message, MEM));
    const prompt = { ...whole, messages: whole.messages.slice(1) };
    const { flags } = await call.snapshot.policy.checkInput(prompt, plan.task.pinnedKey);
    const preview = {
      ...heading(plan, prompt),
      template_hash: sha256(wording.manifest),
      render_hash: hashPrompt(prompt),
      redactions: redaction.counts(),
      flags: [...(recalled?.flags ?? []), ...flags],
      input_schema: messageInputSchema(wording, message),
    };
    await record();
    return { prompt, redaction, preview };
  } catch (fault) {
    throw await recordFailure(fault);
  }
}

function findMessage({ task, variant: { wording } }: Plan, name: string): NamedMessage {
  const message = wording.messages.find((candidate) => candidate.name === name);
  if (message) return message;
  const entrypoints = wording.messages.map((candidate) => candidate.name);
  const remedy = entrypoints.length > 0 ? `Use one of: ${entrypoints.join(", ")}.` : "It has no named messages.";
  throw new GatewayError("INVALID_REQUEST", `${task.key} has no such entrypoint. ${remedy}`, { entrypoints });
}

/** The redactor writes its notice into the first message, so an empty one goes in front, to be dropped afterwards. */
function draftOf(call: Call, plan: Plan, message: NamedMessage, MEM: string): DraftPrompt {
  return {
    messages: [
      { role: "system", segments: [] },
      { role: message.role, segments: fillMessage(fillRequest(call, plan, MEM), message) },
    ],
    taskTools: [],
    requestTools: [],
    attachments: [],
  };
}

function heading({ task, variant }: Plan, prompt: RedactedPrompt) {
  return { task_key: task.key, version: task.version, variant: variant.name, messages: plainMessages(prompt) };
}
