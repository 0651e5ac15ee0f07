import { type Conversion, type ForeignText, refuse, type Tag } from "./conversion.js";

export interface JinjaTag extends Tag {
  kind: "value" | "statement" | "comment";
  /** Without braces, whitespace marks or outer spaces. */
  content: string;
}

export type JinjaToken = JinjaTag | { kind: "text"; text: string };

const KINDS = { "{{": ["value", "}}"], "{%": ["statement", "%}"], "{#": ["comment", "#}"] } as const;

/** Cuts Jinja into wording and tags. Whitespace control and `{% raw %}` are dealt with here. */
export function tokeniseJinja(source: ForeignText, conversion: Conversion): JinjaToken[] {
  const { text } = source;
  const tokens: JinjaToken[] = [];
  let at = 0;
  let trimsNext = false;
  let raw: Tag | undefined;
  for (;;) {
    const opening = raw ? /\{%(?=[-+]?\s*endraw\s*[-+]?%\})/g : /\{[{%#]/g;
    opening.lastIndex = at;
    const match = opening.exec(text);
    const offset = match?.index ?? text.length;
    const wording = trimsNext ? text.slice(at, offset).trimStart() : text.slice(at, offset);
    tokens.push({ kind: "text", text: text[offset + 2] === "-" ? wording.trimEnd() : wording });
    if (!match) break;

    const [kind, closing] = KINDS[match[0] as keyof typeof KINDS];
    at = endOfTag(text, offset + 2, closing);
    if (at === -1) {
      refuse(conversion, source, { written: match[0], offset }, "the tag is never closed");
      return [];
    }
    const written = text.slice(offset, at);
    const content = written
      .slice(2, -2)
      .replace(/^[-+]|[-+]$/g, "")
      .trim();
    trimsNext = written.at(-3) === "-";
    if (raw) raw = undefined;
    else if (kind === "statement" && content === "raw") raw = { written, offset };
    else tokens.push({ kind, content, written, offset });
  }
  if (raw) refuse(conversion, source, raw, "it is never closed");
  return tokens;
}

/** The offset after the closing braces, which do not count inside a string. */
function endOfTag(text: string, from: number, closing: string): number {
  let quote: string | undefined;
  for (let at = from; at < text.length; at++) {
    if (!quote && text.startsWith(closing, at)) return at + 2;
    if (quote && text[at] === "\\") at++;
    else if (text[at] === quote) quote = undefined;
    else if (!quote && closing !== "#}" && (text[at] === '"' || text[at] === "'")) quote = text[at];
  }
  return -1;
}
