import type { JsonObject } from "../../../platform/json.js";
import { parseInput } from "../../../platform/parse-input.js";
import { assembleMessages } from "../../prompts/assemble.js";
import { type FilledTiers, type FillRequest, fillTiers } from "../../prompts/fill.js";
import { formatNotices } from "../../prompts/output-contract.js";
import { objectOf } from "../../prompts/schema-shapes.js";
import type { Task } from "../../prompts/template.js";
import type { DraftPrompt, Message, Segment } from "../../redaction/draft-prompt.js";
import type { RedactionScope } from "../../redaction/redaction.js";
import type { Call } from "../call.js";
import { type InvokeRequest, payloadStyleSchema } from "../request.js";
import type { Plan } from "./plan.js";

/** The tiers with the payload's real values in them, and what the redactor should know about those values. */
export interface FilledCall {
  plan: Plan;
  tiers: FilledTiers;
  scope: RedactionScope;
  /** Present when memory gave snippets. `flags` are the ids of the block rules that kept some of them out. */
  recalled?: { flags: string[] } | undefined;
}

/** The whole prompt, not yet redacted. */
export interface AssembledCall extends FilledCall {
  draft: DraftPrompt;
  wantsJson: boolean;
  wantsPlainLanguage: boolean;
  hidesThinking: boolean;
}

/** Checks the payload by filling the tiers with it. This comes before recall, so that a bad payload costs nothing. */
export function checkPayload(call: Call, plan: Plan): FilledCall {
  return { plan, tiers: fillTiers(fillRequest(call, plan, "")), scope: redactionScope(call.request, plan) };
}

export function assemble(call: Call, { plan, tiers, scope, recalled }: FilledCall): AssembledCall {
  const { history, tools, attachments } = call.request;
  const { output, examples, frontMatter } = plan.task;
  const wantsJson = asksForJson(call, plan, tiers);
  const notices = formatNotices(output, wantsJson);
  const messages = assembleMessages(tiers, { examples, history: history.map(toMessage), notices });
  const draft = { messages, taskTools: frontMatter.tools, requestTools: tools, attachments };
  const wantsPlainLanguage = hasStyle(call, plan, tiers, "PLAIN");
  const hidesThinking = wantsJson || hasStyle(call, plan, tiers, "NO_REFLECT");
  return { plan, tiers, scope, recalled, draft, wantsJson, wantsPlainLanguage, hidesThinking };
}

export function fillRequest({ request, snapshot }: Call, { task, variant }: Plan, MEM: string): FillRequest {
  const { payload, style_tokens } = liftStyleTokens(request, task);
  return {
    library: snapshot.library,
    task,
    wording: variant.wording,
    styleTokens: style_tokens,
    payload,
    meta: request.metadata,
    gateway: { SYS: snapshot.clock(Date.now()), MEM },
  };
}

/** `style_tokens` inside the payload counts as the request's own, unless the task has a variable of that name. */
export function liftStyleTokens(request: InvokeRequest, task: Task): Pick<InvokeRequest, "payload" | "style_tokens"> {
  if (!Object.hasOwn(request.payload, "style_tokens")) return request;
  if (task.wordings.some(({ inputs }) => "style_tokens" in objectOf(inputs.schema.properties))) return request;
  const { style_tokens: _lifted, ...payload } = request.payload;
  const lifted = parseInput(payloadStyleSchema, { payload: request.payload }).payload.style_tokens ?? [];
  return { payload, style_tokens: [...request.style_tokens, ...lifted] };
}

/** A variable declared as personal is known throughout the call, even where the template does not insert it. */
export function redactionScope({ payload, pii }: InvokeRequest, { task, variant }: Plan): RedactionScope {
  const declared = [...variant.wording.inputs.pii].flatMap(([name, type]) =>
    scalarsOf(payload, name).map((value) => ({ type, value })),
  );
  return { taskKey: task.pinnedKey, known: [...(pii?.known ?? []), ...declared], payload };
}

function scalarsOf(payload: JsonObject, name: string): string[] {
  const values = [payload[name]].flat().filter((value) => ["string", "number", "bigint"].includes(typeof value));
  return values.map(String).filter((value) => value.trim() !== "" && value.length <= 500);
}

function asksForJson({ overrides }: Call, { task, config }: Plan, { styleTokens }: FilledTiers): boolean {
  const format = config?.output_format ?? task.frontMatter.output_format;
  return (
    task.output !== undefined || format === "json" || overrides?.json === true || styleTokens.includes("JSON_ONLY")
  );
}

/** The snippet may have been asked for by its token, or be attached to the task. */
function hasStyle({ snapshot }: Call, { task }: Plan, { stack }: FilledTiers, token: string): boolean {
  const snippet = snapshot.library.byStyleToken.get(token);
  return snippet !== undefined && stack.welfare.includes(snippet.wordingFor(task.domain));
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
