import { pricedModels, worstEmbeddingCost } from "../limits/worst-case.js";
import type { Embedding } from "../memory/memory.js";
import type { RedactionScope } from "../pii/redaction.js";
import type { Call, CallOrigin, Services } from "./call.js";
import type { Ledger } from "./ledger.js";

/** More than this says nothing further about what to recall, and embedding models refuse it. */
const MAX_QUERY_CHARACTERS = 20_000;

/** The text of `{{MEM}}`: one line for each snippet that the request's scope has on the subject. */
export async function recall(call: Call, scope: RedactionScope, ledger: Ledger, { memory }: Services): Promise<string> {
  const { memory: search, payload } = call.request;
  if (!search) return "";
  const query = shortened(search.query ?? textOf(payload).join("\n"), MAX_QUERY_CHARACTERS);
  const snippets = await memory.recall(
    { ...search, query, module: call.caller.name },
    embeddingFor(call, scope, ledger),
  );
  return snippets.map((snippet) => `- ${snippet}`).join("\n");
}

/** Text goes to an embedding model only redacted, within budget, and on this call's account. */
export function embeddingFor({ snapshot, signal }: CallOrigin, scope: RedactionScope, ledger: Ledger): Embedding {
  const model = snapshot.matrix.embeddings;
  return {
    model,
    signal,
    attempts: ledger.event.attempts,
    async redact(text) {
      const redacted = await snapshot.policy.redactor.begin(scope).text(text);
      await ledger.authoriseSpend(() =>
        pricedModels(model ? [model] : []).reduce((sum, priced) => sum + worstEmbeddingCost(priced, redacted), 0),
      );
      return redacted;
    },
  };
}

function textOf(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(textOf) : [];
}

/** Half of a name or a number would no longer be recognised, so a cut drops the line or sentence that it falls in. */
function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  return text.slice(0, Math.max(0, text.lastIndexOf("\n", length), text.lastIndexOf(". ", length)));
}
