import type { Action, Span } from "./pii-types.js";
import type { RedactedPrompt, RedactedText, Redaction, Redactor } from "./redaction.js";
import { createRestorer } from "./restorer.js";

interface RedactorOptions {
  actionsFor(taskKey: string | undefined): Readonly<Record<string, Action>>;
  patterns: readonly { type: string; regex: RegExp }[];
  allow: readonly string[];
}

const FINDS =
  /(?<EMAIL>[\w.+-]{1,64}@[\w.-]{1,200}\w)|(?<PHONE>\b0\d(?: ?\d){8}\b)|(?<PERSON>\b[A-Z][a-z]+ [A-Z][a-z]+\b)/g;

function find(text: string): Span[] {
  return [...text.matchAll(FINDS)].map(({ 0: found, index, groups = {} }) => ({
    type: Object.keys(groups).find((type) => groups[type]) ?? "ID",
    start: index,
    end: index + found.length,
  }));
}

export function createRedactor(_options: RedactorOptions): Redactor & { find(text: string): Span[] } {
  function begin(): Redaction {
    const values = new Map<string, string>();
    const counts: Record<string, number> = {};
    const redact = (text: string) =>
      text.replace(FINDS, (value) => {
        const type = find(value)[0]?.type ?? "ID";
        let name = [...values].find(([, known]) => known === value)?.[0];
        if (!name) {
          counts[type] = (counts[type] ?? 0) + 1;
          name = `${type}_${counts[type]}`;
          values.set(name, value);
        }
        return `[${name}]`;
      }) as RedactedText;
    return {
      async prompt(draft) {
        const messages = draft.messages.map((message) => {
          const segments = message.segments.map((s) => (s.origin === "value" ? { ...s, text: redact(s.text) } : s));
          return { ...message, segments, content: segments.map(({ text }) => text).join("") };
        });
        const tools = [...draft.taskTools, ...draft.requestTools];
        return { messages, tools, attachments: draft.attachments } as unknown as RedactedPrompt;
      },
      text: async (text) => redact(text),
      scrub: async (text) => text.replace(FINDS, "[REDACTED]") as RedactedText,
      counts: () => counts,
      restore(answer, json) {
        const restorer = createRestorer(values, json);
        return restorer.push(answer) + restorer.end();
      },
      restorer: (json) => createRestorer(values, json),
    };
  }
  return { begin, find };
}
