import { authorize, may } from "../../../gateway/auth/authorize.js";
import type { Caller } from "../../../gateway/auth/caller.js";
import { joinTiers } from "../../../gateway/calls/stored-prompt.js";
import type { Call } from "../../../gateway/pipeline/call.js";
import { invokeRequestSchema } from "../../../gateway/pipeline/request.js";
import { mergeInputSchemas } from "../../../gateway/prompts/schema-shapes.js";
import { GatewayError } from "../../../platform/errors.js";
import { tryParseJson } from "../../../platform/json.js";
import { parseInput } from "../../../platform/parse-input.js";
import { originOf } from "../../http/route.js";
import { catchRefusal } from "../page.js";
import { choiceText, fieldsOf, type SchemaField } from "../schema-fields.js";
import { tasksOf, type Visit, whyUnapproved } from "../visit.js";

export type Trial = ReturnType<typeof trialOf>;
export type TrialPreview = Awaited<ReturnType<typeof previewTrial>>;

/** Sets a payload's fields apart from the form's own. */
export const PAYLOAD_PREFIX = "payload.";

/** A task, and the form that its input schema makes. */
export function trialOf(visit: Visit<Caller>, key: string) {
  const { snapshot, caller } = visit;
  const tasks = tasksOf(visit);
  const detail = tasks.describe(key);
  const optional = detail.variants.map(({ input_schema }) => ({ ...input_schema, required: [] }));
  const fields = fieldsOf(mergeInputSchemas([detail.input_schema, ...optional])).filter(
    ({ name }) => !snapshot.library.reservedNames.has(name),
  );
  const task = tasks.find(key);
  authorize(caller, "preview", { task: task.pinnedKey });
  const whyNotRun = may(caller, "call")
    ? whyUnapproved(task, snapshot)
    : "Your key can preview a prompt. Running one takes the role of author.";
  return { task, detail, fields, whyNotRun };
}

export function callOf({ context, caller, form, snapshot }: Visit<Caller>, { task, fields }: Trial): Call {
  const payload = fields.flatMap((field) => {
    const text = form.get(PAYLOAD_PREFIX + field.name);
    return text ? [[field.name, readValue(field, text)]] : [];
  });
  const request = parseInput(invokeRequestSchema, {
    task_key: task.pinnedKey,
    payload: Object.fromEntries(payload),
    style_tokens: form.getAll("style_tokens"),
    variant: form.get("variant") || undefined,
    config: form.get("config") || undefined,
    // So that a run gets the variant that its preview showed.
    subject: caller.name,
  });
  return { ...originOf(context, caller), request, mayUseDrafts: !snapshot.config.governance.enforce };
}

export function previewTrial(visit: Visit<Caller>, trial: Trial) {
  return catchRefusal(async () => {
    const { prompt, preview, redaction } = await visit.gateway.pipeline.preview({
      ...callOf(visit, trial),
      mayUseDrafts: true,
    });
    return {
      ...preview,
      prompt: prompt.messages.map(({ role, segments }) => ({ role, parts: joinTiers(segments) })),
      // Without their values, since some may come from memory and not from the form.
      findings: redaction.explain().map(({ token, type, score, reason }) => ({ token, type, score, reason })),
    };
  });
}

/** Text that does not read as the declared type is passed on as it is, for the task's own schema to refuse. */
function readValue({ name, types, choices }: SchemaField, text: string): unknown {
  if (choices.length > 0) return choices.find((choice) => choiceText(choice) === text) ?? text;
  if (types.includes("string")) return text;
  const value = tryParseJson(text);
  if (value === undefined && (types.includes("array") || types.includes("object"))) {
    throw new GatewayError("INVALID_REQUEST", `${name} is not valid JSON. Check its quotes, commas and brackets.`);
  }
  // With no declared type, 1.10 or a long decimal must not lose a digit on the way.
  const wouldChange = types.length === 0 && typeof value === "number" && String(value) !== text.trim();
  return value === undefined || wouldChange ? text : value;
}
