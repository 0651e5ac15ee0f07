import { stringifyJson } from "../../platform/json.js";
import type { PromptText, Segment } from "../redaction/draft-prompt.js";
import { fold } from "../redaction/fold.js";
import { isFlagged, matchesAny, type Rule, violation } from "./rules.js";

export interface InputCheck {
  /** The ids of the rules that matched without blocking. */
  flags: string[];
  /** The prompt's values that may be meant for the assistant, and so should go out marked as untrusted. */
  doubtful: ReadonlySet<Segment>;
}

/** Throws if what the caller supplied matches a block rule. Recalled snippets can only earn a flag. */
export function checkInput(prompt: PromptText, rules: readonly Rule[]): InputCheck {
  const supplied = readable(suppliedText(prompt));
  const blocking = blockingRule(rules, supplied);
  if (blocking) throw violation(blocking, "input");

  const values = valuesOf(prompt);
  const recalled = values.filter(isRecalled).map(({ text }) => readable(text));
  const flagged = rules.filter(
    (rule) =>
      (rule.action === "flag" && matchesAny(rule.patterns, supplied)) ||
      matchesAny(rule.doubtful, supplied) ||
      recalled.some((text) => isFlagged(rule, text)),
  );
  const doubtful = flagged
    .filter((rule) => rule.doubtful.length > 0 && isFlagged(rule, supplied))
    .flatMap((rule) => {
      const matching = values.filter(({ text }) => isFlagged(rule, readable(text)));
      // The phrase is spread over several values, or is in a tool call, so none of them can be told from the rest.
      return matching.length > 0 ? matching : values;
    });
  return { flags: flagged.map(({ id }) => id), doubtful: new Set(doubtful) };
}

export function valuesOf({ messages }: PromptText): Segment[] {
  return messages.flatMap(({ segments }) => segments.filter(({ origin }) => origin === "value"));
}

/** The block rule that keeps a redacted snippet out of a prompt. */
export function checkSnippet(text: string, rules: readonly Rule[]): Rule | undefined {
  return blockingRule(rules, readable(text));
}

function blockingRule(rules: readonly Rule[], text: string): Rule | undefined {
  return rules.find(({ action, patterns }) => action === "block" && matchesAny(patterns, text));
}

/** Values that are adjacent in the prompt are joined here too, so that splitting a phrase over two hides nothing. */
export function suppliedText({ messages, requestTools }: PromptText): string {
  const lines = requestTools.length > 0 ? [stringifyJson(requestTools)] : [];
  for (const { segments, toolCalls = [] } of messages) {
    let line = "";
    for (const segment of segments) {
      if (segment.origin === "value" && !isRecalled(segment)) line += segment.text;
      else if (line !== "") {
        lines.push(line);
        line = "";
      }
    }
    if (line !== "") lines.push(line);
    for (const call of toolCalls) lines.push(call.arguments);
  }
  return lines.join("\n");
}

function isRecalled({ field }: Segment): boolean {
  return field === "MEM";
}

function readable(text: string): string {
  return fold(unescapeJson(text));
}

/** A model reads through JSON's escapes, so the rules do too. */
function unescapeJson(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\(?:u([\da-fA-F]{4})|[nrt/])/g, (sequence, hex?: string) => {
    if (hex) return String.fromCharCode(Number.parseInt(hex, 16));
    return sequence === "\\/" ? "/" : "\n";
  });
}
