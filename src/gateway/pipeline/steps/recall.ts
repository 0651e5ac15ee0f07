import type { BudgetScope } from "../../../platform/config/gateway-config.js";
import { stringsIn } from "../../../platform/json.js";
import { pricedModels, worstEmbeddingCost } from "../../limits/worst-case.js";
import type { Embedding } from "../../memory/memory.js";
import type { Snippet } from "../../memory/snippet-table.js";
import { checkSnippet } from "../../policy/input-check.js";
import { fillTiers } from "../../prompts/fill.js";
import { wordingsOf } from "../../prompts/stack.js";
import type { DraftPrompt } from "../../redaction/draft-prompt.js";
import type { KnownValue, RedactionScope } from "../../redaction/redaction.js";
import type { Call, CallOrigin, Services } from "../call.js";
import type { Spending } from "../spending.js";
import { assemble, type FilledCall, fillRequest, liftStyleTokens } from "./assemble.js";
import type { Plan } from "./plan.js";

/** A longer query would not find better snippets. */
const MAX_QUERY_CHARACTERS = 20_000;

interface Recalling {
  call: Call;
  plan: Plan;
  /** The prompt with `{{MEM}}` empty. */
  draft: DraftPrompt;
  scope: RedactionScope;
}

/** Fills the tiers again with the snippets in `{{MEM}}`, if the call asks for memory and a template uses it. */
export async function recall(
  call: Call,
  filled: FilledCall,
  spending: Spending,
  services: Services,
): Promise<FilledCall> {
  if (!call.request.memory || !wordingsOf(filled.tiers.stack).some((wording) => wording.usesMemory)) return filled;
  const { plan } = filled;
  const { draft } = assemble(call, filled);
  const { MEM, scope, recalled } = await searchMemory({ call, plan, draft, scope: filled.scope }, spending, services);
  return { plan, tiers: fillTiers(fillRequest(call, plan, MEM)), scope, recalled };
}

/** Gives the text of `{{MEM}}`, a line for each snippet, and the scope with the values that those snippets came with. */
export async function searchMemory(
  recalling: Recalling,
  spending: Spending,
  services: Services,
): Promise<{ MEM: string } & Pick<FilledCall, "scope" | "recalled">> {
  const { call, plan, scope } = recalling;
  const search = call.request.memory;
  if (!search) return { MEM: "", scope };
  const { payload } = liftStyleTokens(call.request, plan.task);
  const query = (search.query ?? stringsIn(payload).join("\n")).slice(0, MAX_QUERY_CHARACTERS);
  const snippets = await services.memory.recall(
    { ...search, query, module: call.caller.name, queryForVendor: () => queryForVendor(recalling) },
    embeddingFor(call, scope, plan.budgets, spending),
  );
  if (snippets.length === 0) return { MEM: "", scope };
  const known = snippets.flatMap((snippet) => snippet.known);
  const { texts, flags } = await screenSnippets(recalling, snippets, withKnown(scope, known));
  return { MEM: texts.map((text) => `- ${text}`).join("\n"), scope: withKnown(scope, known), recalled: { flags } };
}

/**
 * A caller cannot mend what is stored, so a snippet never fails a call. One that a block rule matches is left out, and
 * a value of a blocked type is masked later. The caller's own values get no such leniency, and are checked here first.
 */
async function screenSnippets({ call, plan, draft, scope }: Recalling, snippets: Snippet[], wider: RedactionScope) {
  const { policy } = call.snapshot;
  const { pinnedKey } = plan.task;
  if (policy.blocksPii(pinnedKey)) await policy.redactor.begin(scope).prompt(draft);

  const rules = policy.rulesFor("input", pinnedKey);
  const redaction = policy.maskingRedactor.begin({ ...wider, payload: undefined });
  const texts: string[] = [];
  const flags: string[] = [];
  for (const { text } of snippets) {
    const rule = checkSnippet(await redaction.text(text), rules);
    if (rule) flags.push(rule.id);
    else texts.push(text);
  }
  return { texts, flags };
}

/**
 * Some values can be recognised as personal only by their field or the wording beside them. So the whole prompt is
 * redacted and checked first, and the embedding model gets its redacted values, or nothing if the policy blocks it.
 */
async function queryForVendor({ call: { request, snapshot }, draft, scope }: Recalling): Promise<string> {
  const redaction = snapshot.policy.redactor.begin(scope);
  const prompt = await redaction.prompt(draft);
  await snapshot.policy.checkInput(prompt, scope.taskKey ?? "");
  if (request.memory?.query !== undefined) {
    return (await redaction.text(request.memory.query)).slice(0, MAX_QUERY_CHARACTERS);
  }
  const values = prompt.messages.flatMap(({ segments }) =>
    segments.filter(({ origin, field }) => origin === "value" && field),
  );
  return values
    .map(({ text }) => text)
    .join("\n")
    .slice(0, MAX_QUERY_CHARACTERS);
}

/** Text goes to an embedding model only redacted, within budget, and as one of this call's attempts. */
export function embeddingFor(
  { snapshot, signal }: CallOrigin,
  scope: RedactionScope,
  budgets: readonly BudgetScope[],
  spending: Spending,
): Embedding {
  const model = snapshot.matrix.embeddings;
  return {
    model,
    signal,
    attempts: spending.attempts,
    onRequest: spending.onRequest,
    async redact(text, known = []) {
      const redacted = await snapshot.policy.redactor.begin(withKnown(scope, known)).text(text);
      await spending.reserve(budgets, () =>
        pricedModels(model ? [model] : []).reduce((sum, priced) => sum + worstEmbeddingCost(priced, redacted), 0),
      );
      return redacted;
    },
  };
}

function withKnown(scope: RedactionScope, known: readonly KnownValue[]): RedactionScope {
  return { ...scope, known: [...(scope.known ?? []), ...known] };
}
