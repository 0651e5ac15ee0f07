import type { JsonObject } from "../../platform/json.js";
import { sha256 } from "../../platform/sha256.js";
import { assemble } from "../prompts/assemble.js";
import { type Filled, type FillRequest, fillTiers } from "../prompts/fill.js";
import { formatNotices } from "../prompts/output-contract.js";
import { wordingsOf } from "../prompts/stack.js";
import type { DraftPrompt, Message, Segment } from "../redaction/draft-prompt.js";
import type { RedactedPrompt, Redaction, RedactionScope } from "../redaction/redaction.js";
import type { Call, Services } from "./call.js";
import { demandWholeTiers } from "./directives.js";
import type { Ledger } from "./ledger.js";
import { type Plan, planCall } from "./plan.js";
import { recall } from "./recall.js";
import type { InvokeRequest, Preview } from "./request.js";

/** A call that has passed every check and may go to a vendor. */
export interface Prepared extends Plan {
  draft: DraftPrompt;
  prompt: RedactedPrompt;
  redaction: Redaction;
  systemTier: Filled["system"];
  wantsJson: boolean;
  template_hash: string;
  render_hash: string;
}

/** The steps that a call and its preview share: look up, check, recall, assemble, redact, enforce. */
export async function prepare(call: Call, ledger: Ledger, services: Services): Promise<Prepared> {
  const { request, snapshot } = call;
  const plan = planCall(call, services.switches, ledger);
  const { task, variant, config } = plan;
  const { event } = ledger;
  let scope = redactionScope(request, plan);

  // The payload is checked before memory is searched, so that a bad one costs nothing.
  let filled = fillTiers(fillRequest(call, plan, ""));
  if (request.memory && wordingsOf(filled.stack).some((wording) => wording.usesMemory)) {
    const recalled = await recall({ call, draft: draftOf(call, plan, filled), scope, ledger, services });
    filled = fillTiers(fillRequest(call, plan, recalled.MEM));
    scope = recalled.scope;
  }
  const wantsJson = asksForJson(call, plan, filled);
  const draft = draftOf(call, plan, filled);

  const redaction = snapshot.policy.redactor.begin(scope);
  const prompt = await redaction.prompt(draft);
  const template_hash = sha256(
    wordingsOf(filled.stack)
      .map((wording) => wording.manifest)
      .join(""),
  );
  const render_hash = renderHash(prompt);
  ledger.prompt = prompt;
  event.template_hash = template_hash;
  event.render_hash = render_hash;
  event.style_tokens = filled.styleTokens;
  event.redactions = redaction.counts();

  demandWholeTiers(prompt, filled.system);
  event.flags = snapshot.policy.checkInput(prompt, task.pinnedKey);
  return {
    task,
    variant,
    config,
    draft,
    prompt,
    redaction,
    systemTier: filled.system,
    wantsJson,
    template_hash,
    render_hash,
  };
}

function draftOf(call: Call, plan: Plan, filled: Filled): DraftPrompt {
  const { history, tools, attachments } = call.request;
  const { output, examples, frontMatter } = plan.task;
  const notices = formatNotices(output, asksForJson(call, plan, filled));
  const messages = assemble(filled, { examples, history: history.map(toMessage), notices });
  return { messages, taskTools: frontMatter.tools, requestTools: tools, attachments };
}

export function fillRequest({ request, snapshot }: Call, { task, variant }: Plan, MEM: string): FillRequest {
  return {
    library: snapshot.library,
    task,
    wording: variant.wording,
    styleTokens: request.style_tokens,
    payload: request.payload,
    meta: request.metadata,
    gateway: { SYS: snapshot.clock(Date.now()), MEM },
  };
}

/** A variable declared as personal is known throughout the call, even where the template does not insert it. */
export function redactionScope({ payload, pii }: InvokeRequest, { task, variant }: Plan): RedactionScope {
  const declared = [...variant.wording.inputs.pii].flatMap(([name, type]) =>
    scalarsOf(payload, name).map((value) => ({ type, value })),
  );
  return { taskKey: task.pinnedKey, known: [...(pii?.known ?? []), ...declared], payload };
}

export function wireMessages({ messages }: RedactedPrompt): Preview["messages"] {
  return messages.map(({ role, content, toolCalls, toolCallId }) => ({
    role,
    content,
    tool_calls: toolCalls,
    tool_call_id: toolCallId,
  }));
}

export function renderHash(prompt: RedactedPrompt): string {
  return sha256(JSON.stringify(wireMessages(prompt)));
}

function scalarsOf(payload: JsonObject, name: string): string[] {
  const values = [payload[name]].flat().filter((value) => typeof value === "string" || typeof value === "number");
  return values.map(String).filter((value) => value.trim() !== "" && value.length <= 500);
}

function asksForJson({ overrides }: Call, { task, config }: Plan, { styleTokens }: Filled): boolean {
  const format = config?.output_format ?? task.frontMatter.output_format;
  return (
    task.output !== undefined || format === "json" || overrides?.json === true || styleTokens.includes("JSON_ONLY")
  );
}

function toMessage(entry: InvokeRequest["history"][number]): Message {
  const segments: Segment[] = entry.content ? [{ text: entry.content, tier: "history", origin: "value" }] : [];
  if (entry.role === "tool") return { role: entry.role, segments, toolCallId: entry.tool_call_id };
  return {
    role: entry.role,
    segments,
    toolCalls: entry.role === "assistant" && entry.tool_calls?.length ? entry.tool_calls : undefined,
  };
}
