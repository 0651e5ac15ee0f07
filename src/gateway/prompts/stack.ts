import { GatewayError } from "../../platform/errors.js";
import { DEFAULT_PRIORITY } from "./front-matter.js";
import type { Library } from "./library.js";
import type { Task, Wording } from "./template.js";

/** The wordings of one call, tier by tier. */
export interface Stack {
  system: readonly Wording[];
  situation: Wording;
  welfare: readonly Wording[];
}

/** Attached snippets and those asked for by token, once each, by priority and then by id. */
export function stackTiers(library: Library, task: Task, situation: Wording, styleTokens: Iterable<string>): Stack {
  const priorities = new Map(library.attachedTo(task).map(({ snippet, priority }) => [snippet, priority]));
  for (const token of styleTokens) {
    const snippet = library.byStyleToken.get(token);
    if (!snippet) throw unknownStyleToken(library, token);
    if (!priorities.has(snippet)) priorities.set(snippet, DEFAULT_PRIORITY);
  }
  const welfare = [...priorities]
    .sort(([a, first], [b, second]) => first - second || (a.id < b.id ? -1 : 1))
    .map(([snippet]) => snippet.wordingFor(task.domain));
  return { system: library.system.map((template) => template.wording), situation, welfare };
}

export function wordingsOf({ system, situation, welfare }: Stack): Wording[] {
  return [...system, situation, ...welfare];
}

function unknownStyleToken(library: Library, token: string): GatewayError {
  const known = [...library.byStyleToken.keys()].sort();
  const named = /^[A-Z_]{1,40}$/.test(token) ? `The style token ${token}` : "One of the style tokens";
  return new GatewayError("STYLE_TOKEN_UNKNOWN", `${named} is not defined. Use any of: ${known.join(", ")}.`, {
    known,
  });
}
