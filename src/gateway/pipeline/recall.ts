import { pricedModels, worstEmbeddingCost } from "../limits/worst-case.js";
import type { Embedding } from "../memory/memory.js";
import type { DraftPrompt } from "../redaction/draft-prompt.js";
import type { KnownValue, RedactionScope } from "../redaction/redaction.js";
import type { Call, CallOrigin, Services } from "./call.js";
import type { Ledger } from "./ledger.js";

/** More than this says nothing further about what to recall. */
const MAX_QUERY_CHARACTERS = 20_000;

interface Recalling {
  call: Call;
  /** The prompt with `{{MEM}}` empty. */
  draft: DraftPrompt;
  scope: RedactionScope;
  ledger: Ledger;
  services: Services;
}

/** Gives the text of `{{MEM}}`, a line for each snippet, and the scope with the values that those snippets came with. */
export async function recall(recalling: Recalling): Promise<{ MEM: string; scope: RedactionScope }> {
  const { call, scope, ledger, services } = recalling;
  const { memory: search, payload } = call.request;
  if (!search) return { MEM: "", scope };
  const query = (search.query ?? textOf(payload).join("\n")).slice(0, MAX_QUERY_CHARACTERS);
  const snippets = await services.memory.recall(
    { ...search, query, module: call.caller.name, queryForVendor: () => queryForVendor(recalling) },
    embeddingFor(call, scope, ledger),
  );
  return {
    MEM: snippets.map(({ text }) => `- ${text}`).join("\n"),
    scope: alsoKnowing(
      scope,
      snippets.flatMap(({ known }) => known),
    ),
  };
}

/**
 * A value may show itself as personal only by its field or the wording beside it. So an embedding model gets the values
 * as the prompt has them, and nothing at all from a call that the policy blocks.
 */
async function queryForVendor({ call: { request, snapshot }, draft, scope }: Recalling): Promise<string> {
  const redaction = snapshot.policy.redactor.begin(scope);
  const prompt = await redaction.prompt(draft);
  snapshot.policy.checkInput(prompt, scope.taskKey ?? "");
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

/** Text goes to an embedding model only redacted, within budget, and on this call's account. */
export function embeddingFor({ snapshot, signal }: CallOrigin, scope: RedactionScope, ledger: Ledger): Embedding {
  const model = snapshot.matrix.embeddings;
  return {
    model,
    signal,
    attempts: ledger.event.attempts,
    async redact(text, known = []) {
      const redacted = await snapshot.policy.redactor.begin(alsoKnowing(scope, known)).text(text);
      await ledger.authoriseSpend(() =>
        pricedModels(model ? [model] : []).reduce((sum, priced) => sum + worstEmbeddingCost(priced, redacted), 0),
      );
      return redacted;
    },
  };
}

function alsoKnowing(scope: RedactionScope, known: readonly KnownValue[]): RedactionScope {
  return { ...scope, known: [...(scope.known ?? []), ...known] };
}

function textOf(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(textOf) : [];
}
