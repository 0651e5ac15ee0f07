import { GatewayError } from "../../platform/errors.js";
import { sha256 } from "../../platform/sha256.js";
import { messageInputSchema } from "../prompts/describe.js";
import { fillMessage } from "../prompts/fill.js";
import type { DraftPrompt } from "../redaction/draft-prompt.js";
import type { RedactedPrompt } from "../redaction/redaction.js";
import type { Call, Services } from "./call.js";
import type { Ledger } from "./ledger.js";
import { type Plan, planCall } from "./plan.js";
import { fillRequest, prepare, redactionScope, renderHash, wireMessages } from "./prepare.js";
import { recall } from "./recall.js";
import type { Preview } from "./request.js";

export interface PreviewResult {
  preview: Preview;
  /** The same messages with their tiers marked. */
  prompt: RedactedPrompt;
}

export async function previewCall(call: Call, ledger: Ledger, services: Services): Promise<PreviewResult> {
  const prepared = await prepare(call, ledger, services);
  const { prompt, template_hash, render_hash } = prepared;
  const { redactions, flags } = ledger.event;
  return {
    prompt,
    preview: { ...heading(prepared), messages: wireMessages(prompt), template_hash, render_hash, redactions, flags },
  };
}

/** One named message by itself. It has no System tier or footer, so it is for reading and is never sent. */
export async function previewMessage(
  call: Call,
  name: string,
  ledger: Ledger,
  services: Services,
): Promise<PreviewResult> {
  const plan = planCall(call, services.switches, ledger);
  const { wording } = plan.variant;
  const message = wording.messages.find((candidate) => candidate.name === name);
  if (!message) {
    const entrypoints = wording.messages.map((candidate) => candidate.name);
    const remedy = entrypoints.length > 0 ? `Use one of: ${entrypoints.join(", ")}.` : "It has no named messages.";
    throw new GatewayError("INVALID_REQUEST", `${plan.task.key} has no such entrypoint. ${remedy}`, { entrypoints });
  }
  // The redactor writes its notice into the first message, which is dropped below.
  const draftWith = (MEM: string): DraftPrompt => ({
    messages: [
      { role: "system", segments: [] },
      { role: message.role, segments: fillMessage(fillRequest(call, plan, MEM), message) },
    ],
    taskTools: [],
    requestTools: [],
    attachments: [],
  });
  const given = redactionScope(call.request, plan);
  const { MEM, scope } = wording.usesMemory
    ? await recall({ call, draft: draftWith(""), scope: given, ledger, services })
    : { MEM: "", scope: given };
  const redaction = call.snapshot.policy.redactor.begin(scope);
  const whole = await redaction.prompt(draftWith(MEM));
  const prompt = { ...whole, messages: whole.messages.slice(1) };
  const hashes = { template_hash: sha256(wording.manifest), render_hash: renderHash(prompt) };
  const findings = {
    redactions: redaction.counts(),
    flags: call.snapshot.policy.checkInput(prompt, plan.task.pinnedKey),
  };
  return {
    prompt,
    preview: {
      ...heading(plan),
      messages: wireMessages(prompt),
      ...hashes,
      ...findings,
      input_schema: messageInputSchema(wording, message),
    },
  };
}

function heading({ task, variant }: Plan) {
  return { task_key: task.key, version: task.version, variant: variant.name };
}
