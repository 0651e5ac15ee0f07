import { stringifyJson } from "../../platform/json.js";
import { fold } from "../redaction/fold.js";
import type { RedactedPrompt } from "../redaction/redaction.js";
import { firstMatch, type Rule, violation } from "./rules.js";

/** Gives the ids of the flag rules that the prompt's values match. Throws on a block rule. */
export function checkInput(prompt: RedactedPrompt, rules: readonly Rule[]): string[] {
  const text = fold(unescapeJson(valuesOf(prompt)));
  const matched = rules.filter((rule) => firstMatch(rule, text) < text.length);
  const blocking = matched.find(({ action }) => action === "block");
  if (blocking) throw violation(blocking, "input");
  return matched.map(({ id }) => id);
}

/** Values that are adjacent in the prompt are joined here too, so that splitting a phrase over two hides nothing. */
function valuesOf({ messages, requestTools }: RedactedPrompt): string {
  let text = requestTools.length > 0 ? stringifyJson(requestTools) : "";
  for (const { segments, toolCalls = [] } of messages) {
    for (const segment of segments) text += segment.origin === "value" ? segment.text : "\n";
    for (const call of toolCalls) text += `\n${call.arguments}`;
    text += "\n";
  }
  return text;
}

/** A model reads through JSON's escapes, so the rules do too. */
function unescapeJson(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\(?:u([\da-fA-F]{4})|[nrt/])/g, (sequence, hex?: string) => {
    if (hex) return String.fromCharCode(Number.parseInt(hex, 16));
    return sequence === "\\/" ? "/" : "\n";
  });
}
